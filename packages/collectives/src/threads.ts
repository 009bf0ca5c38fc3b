import { Piscina } from 'piscina';

/**
 * A worker thread is a piscina pool of one, as a pool cannot grow on request, and ranks that shared
 * a thread would wait for each other for ever.
 */
export type Thread<Task, Result> = Piscina<Task, Result>;

/** Threads that nobody has taken yet, by their module. They keep no process alive. */
const spares = new Map<string, Thread<unknown, unknown>[]>();

/** Lets up to `count` threads boot for the next `RankPool` of this module, before there is one. */
export function startSpareThreads(filename: string, count: number): void {
  const threads = spares.get(filename) ?? [];
  while (threads.length < count) threads.push(startThread(filename));
  spares.set(filename, threads);
}

export function takeThread<Task, Result>(filename: string): Thread<Task, Result> {
  return (spares.get(filename)?.shift() ?? startThread(filename)) as Thread<Task, Result>;
}

function startThread(filename: string): Thread<unknown, unknown> {
  const thread = new Piscina<unknown, unknown>({
    filename,
    minThreads: 1,
    maxThreads: 1,
    recordTiming: false,
  });
  // A thread that dies in a task fails that task; one that dies idle is replaced.
  thread.on('error', () => {});
  return thread;
}
