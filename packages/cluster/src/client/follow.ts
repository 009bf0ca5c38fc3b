import type { Progress } from '@proxfleet/jobs';
import type { ClusterEvent } from '../wire/client-messages.js';
import { isOver, type JobStatus } from '../wire/status.js';
import type { Connection } from './connection.js';
import type { OfferedFiles } from './offered-files.js';

export interface WaitOptions {
  onStatus?: (status: JobStatus) => void;
  onProgress?: (progress: Progress) => void;
  /** Cancels the job, which then ends with its best point so far. */
  cancel?: AbortSignal;
  /** Ends the wait, and not the job. */
  signal?: AbortSignal;
}

/** Passes on a job's events until it is over, and sends the files that it turns out to need. */
export async function follow(
  id: string,
  connection: Connection,
  offered: OfferedFiles,
  options: WaitOptions,
): Promise<JobStatus> {
  const signal = connection.until(options.signal);
  const events: ClusterEvent[] = [];
  let wake = () => {};
  const onAbort = () => wake();
  const onEvent = (event: ClusterEvent) => {
    events.push(event);
    wake();
  };
  connection.listeners.add(onEvent);
  signal.addEventListener('abort', onAbort);
  try {
    // Events that overtake the answer are newer than it.
    events.unshift({ ...(await connection.ask({ type: 'watch', id }, 'status')), type: 'job' });
    for (const sent = new Set<string>(); ;) {
      const event = events.shift();
      if (!event) {
        signal.throwIfAborted();
        await new Promise<void>((resolve) => (wake = resolve));
      } else if (event.type === 'progress' && event.id === id) {
        options.onProgress?.(event.progress as unknown as Progress);
      } else if (event.type === 'job' && event.status.id === id) {
        options.onStatus?.(event.status);
        if (isOver(event.status)) return event.status;
        for (const hash of event.status.wanted ?? []) {
          if (!sent.has(hash)) await offered.sendIfAble(hash, signal);
          sent.add(hash);
        }
      }
    }
  } finally {
    connection.listeners.delete(onEvent);
    signal.removeEventListener('abort', onAbort);
  }
}
