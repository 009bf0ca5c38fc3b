import { createRequire } from 'node:module';
import { RankPool, startSpareThreads } from '@proxfleet/collectives/internal';
import type { RankNews, RankResult, RankTask } from './rank-run.js';

export type JobPool = RankPool<RankTask, RankResult, RankNews>;

const rankProgram = () => createRequire(import.meta.url).resolve('#rank-worker');

/** Worker threads that can run any job, one job at a time. Close it when done. */
export function createPool(): JobPool {
  return new RankPool(rankProgram());
}

/** Lets a thread boot for the next pool, in a process that is sure to get a job. */
export function startSpareRank(): void {
  startSpareThreads(rankProgram(), 1);
}
