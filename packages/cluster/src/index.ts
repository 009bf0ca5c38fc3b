export { ClusterClient, type ClientOptions, type SubmitOptions } from './client/client.js';
export type { WaitOptions } from './client/follow.js';
export { narrator } from './client/narrator.js';
export {
  startCoordinator,
  type Coordinator,
  type CoordinatorOptions,
} from './coordinator/coordinator.js';
export type * from './dashboard/updates.js';
export { startDashboard, type LocalDashboard } from './local/local-dashboard.js';
export { solveOnNodes, type NodesOptions } from './local/solve-on-nodes.js';
export { joinMpi, type MpiProcess } from './mpi/mpi-process.js';
export { checkPortable } from './portable-job.js';
export { batchScript, type BatchJob } from './slurm/batch-script.js';
export { followBatch } from './slurm/follow-batch.js';
export { shellWord } from './slurm/quoting.js';
export { fitToSite } from './slurm/site.js';
export { submitBatch, type SubmittedBatch } from './slurm/submit-batch.js';
export type { JobStatus, WorkerStatus } from './wire/status.js';
export { findToken } from './wire/token.js';
export { runWorker, type WorkerOptions } from './worker/worker.js';
