export { ClusterClient, type ClientOptions, type SubmitOptions } from './client/client.js';
export {
  startCoordinator,
  type Coordinator,
  type CoordinatorOptions,
} from './coordinator/coordinator.js';
export { solveOnNodes, type NodesOptions } from './local/solve-on-nodes.js';
export type { JobStatus, WorkerStatus } from './wire/status.js';
export { runWorker, type WorkerOptions } from './worker/worker.js';
