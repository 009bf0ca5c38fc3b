// For proxfleet's other packages. Only what index.ts exports is promised to keep working.
export * from './index.js';
export { narrator } from './client/narrator.js';
export type * from './dashboard/updates.js';
export { startDashboard } from './local/local-dashboard.js';
export { joinMpi, type MpiProcess } from './mpi/mpi-process.js';
export { checkPortable } from './portable-job.js';
export { batchScript, type BatchJob } from './slurm/batch-script.js';
export { followBatch } from './slurm/follow-batch.js';
export { shellWord } from './slurm/quoting.js';
export { fitToSite } from './slurm/site.js';
export { submitBatch, type SubmittedBatch } from './slurm/submit-batch.js';
export { findToken } from './wire/token.js';
