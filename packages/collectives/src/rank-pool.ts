import { availableParallelism } from 'node:os';
import { ProxfleetError } from '@proxfleet/core';
import type { Link } from './link.js';
import { NodeSession } from './node-session.js';
import { wrap } from './parcel.js';
import type { Assignment, Outcome } from './rank-task.js';
import { arrangeSeats } from './seat.js';
import { takeThread, type Thread } from './threads.js';

/** After a failure, how long a rank may take to reach a collective before its thread is ended. */
const GRACE_MILLISECONDS = 500;

export interface RunOptions<News> {
  /** Ranks on each node of the solve. */
  threads: readonly number[];
  /** Needed with several nodes; it says which of them this is. */
  link?: Link;
  onNews?: (news: News) => void;
  /** Ends the ranks wherever they are, with no result. */
  signal?: AbortSignal;
}

/** A node's worker threads. A rank is one piscina task for the whole solve. One solve runs at a time. */
export class RankPool<Task, Result, News = never> {
  private readonly threads: Thread<Assignment<Task>, Outcome<Result>>[] = [];

  /** `filename` is a module whose default export was made by `rankTask`. */
  constructor(private readonly filename: string) {}

  /** Starts threads ahead of need, so that they boot while data loads. */
  warm(threads: number): void {
    while (this.threads.length < threads) this.threads.push(takeThread(this.filename));
  }

  /** Runs the node's ranks to the end. The first failure on any rank or node ends all, and is thrown. */
  async run(
    task: Task,
    options: RunOptions<News>,
  ): Promise<{ results: Result[]; bytesSent: number }> {
    const { threads, link, signal } = options;
    const node = link?.node ?? 0;
    const session = new NodeSession(link, (news) => options.onNews?.(news as News));
    const stop = () => session.fail(signal?.reason);
    signal?.addEventListener('abort', stop);
    if (signal?.aborted) stop();
    this.warm(threads[node]);

    const crowded = threads[node] > availableParallelism();
    const seats = arrangeSeats({ node, threads, crowded, gate: session.gate.words });
    const results: Result[] = [];
    const ranks = seats.map(async ({ seat, port }, thread) => {
      session.listen(port);
      try {
        const transferList = [seat.main, ...seat.peers];
        const outcome = await this.threads[thread].run(
          { seat, task: wrap(task) },
          { transferList },
        );
        if ('result' in outcome) results[thread] = outcome.result;
        else if (outcome.error.code !== 'aborted') session.fail(errorOf(outcome));
        else return errorOf(outcome);
      } catch (cause) {
        const message = `Thread ${thread} died: ${ProxfleetError.from(cause).message}`;
        session.fail(new ProxfleetError('environment', message, { cause }));
      }
      return undefined;
    });

    try {
      const echoes = await this.settle(Promise.all(ranks), session);
      for (const echo of echoes) if (echo) session.fail(echo);
      return { results, bytesSent: await session.finish() };
    } finally {
      signal?.removeEventListener('abort', stop);
      session.close();
    }
  }

  /** Ends the threads. The pool can be used again, and then starts new ones. */
  async close(): Promise<void> {
    await Promise.all(this.threads.splice(0).map((thread) => thread.destroy()));
  }

  private async settle<T>(ranks: Promise<T>, session: NodeSession): Promise<T> {
    await Promise.race([ranks, session.failed]);
    const timer = setTimeout(() => void this.close(), GRACE_MILLISECONDS);
    return ranks.finally(() => clearTimeout(timer));
  }
}

function errorOf({ error, stack }: Extract<Outcome<unknown>, { error: unknown }>): ProxfleetError {
  return Object.assign(new ProxfleetError(error.code, error.message), stack && { stack });
}
