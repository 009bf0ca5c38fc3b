export { predict } from './predict.js';
export { readResult, writeResult } from './results/folder.js';
export type { Result } from './results/result.js';
export type { Progress } from './run/rank-run.js';
export { readJobFile } from './schema/job-file.js';
export type { JobInput } from './schema/job.js';
export { solve, type SolveOptions } from './solve.js';
export type { History } from './run/history/history.js';
