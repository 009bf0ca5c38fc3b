// For proxfleet's other packages. Only what index.ts exports is promised to keep working.
export * from './index.js';
export type { Communicator, NodeGroup, Reduction } from './communicator.js';
export { largestAmongNodes } from './exchange.js';
export { collectGarbage } from './garbage.js';
export { inProcessLinks } from './in-process-link.js';
export type { Link, LinkHeader, LinkMessage } from './link.js';
export { Mailbox } from './mailbox.js';
export { Payloads } from './payloads.js';
export { RankPool } from './rank-pool.js';
export { rankTask, type Assignment, type Outcome } from './rank-task.js';
export { argmax, broadcast } from './selection.js';
export { SoloCommunicator } from './solo.js';
export { expand, Space, type SavedVector } from './space.js';
export { startSpareThreads } from './threads.js';
