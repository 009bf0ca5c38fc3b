import { ProxfleetError, type ErrorRecord } from '@proxfleet/core/internal';
import type { Communicator } from './communicator.js';
import { unwrap, type Parcel } from './parcel.js';
import type { RankMessage, Seat } from './seat.js';
import { ThreadCommunicator } from './thread-communicator.js';

export interface Assignment<Task> {
  seat: Seat;
  task: Parcel<Task>;
}

export type Outcome<Result> = { result: Result } | { error: ErrorRecord; stack?: string };

/**
 * Makes the default export of a `RankPool`'s worker module out of what one rank does. `tell` sends
 * news to the main thread without waiting. Only set-up, such as importing a module, may be awaited.
 */
export function rankTask<Task, Result, News = never>(
  body: (comm: Communicator, task: Task, tell: (news: News) => void) => Result | Promise<Result>,
): (assignment: Assignment<Task>) => Promise<Outcome<Result>> {
  return async ({ seat, task }) => {
    const comm = new ThreadCommunicator(seat);
    const tell = (news: News) =>
      seat.main.postMessage({ type: 'news', news } satisfies RankMessage);
    try {
      const result = await body(comm, unwrap(task), tell);
      comm.finish();
      return { result };
    } catch (thrown) {
      comm.node.gate.abort();
      const stack = thrown instanceof Error ? thrown.stack : undefined;
      return { error: ProxfleetError.from(thrown).toJSON(), stack };
    }
  };
}
