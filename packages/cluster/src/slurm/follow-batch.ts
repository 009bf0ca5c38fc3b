import { createReadStream } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeJob, type JobState } from './job-state.js';
import type { SubmittedBatch } from './submit-batch.js';

const LOG_MILLISECONDS = 250;
/** Slurm's controller serves everybody, so it is asked ever less often, down to this. */
const MOST_MILLISECONDS = 15_000;
const ENDED = /^(COMPLETED|FAILED|CANCELLED|TIMEOUT|PREEMPTED|DEADLINE|OUT_OF_MEMORY|\w+_FAIL)$/;

export interface FollowOptions {
  /** Called with each new piece of the job's log. */
  onLog: (bytes: Buffer) => void;
  /** Called with each new state, as Slurm names it. */
  onState: (state: string) => void;
  /** Ends the wait, and not the job. */
  signal?: AbortSignal;
}

/** Follows a batch job, through its requeues, until it has ended. */
export async function followBatch(
  { id, log }: SubmittedBatch,
  options: FollowOptions,
): Promise<JobState> {
  const { onLog, onState, signal } = options;
  let latest: JobState | undefined;
  let read = 0;
  let nextQuestion = 0;
  for (const started = performance.now(); ; await sleep(LOG_MILLISECONDS, undefined, { signal })) {
    const time = performance.now();
    if (time >= nextQuestion) {
      nextQuestion = time + Math.min(MOST_MILLISECONDS, (time - started) / 10);
      const news = (await describeJob(id)) ?? latest;
      if (news && news.state !== latest?.state && !ENDED.test(news.state)) onState(news.state);
      latest = news;
    }
    if (!latest) continue;
    try {
      for await (const bytes of createReadStream(log, { start: read })) {
        read += (bytes as Buffer).length;
        onLog(bytes as Buffer);
      }
    } catch {
      // There is no log until the job starts.
    }
    if (ENDED.test(latest.state)) return latest;
  }
}
