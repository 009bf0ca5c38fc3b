import type { Activity, Goal, History, Sample } from './history.js';
import { Recorder } from './recorder.js';
import { Stopwatch } from './stopwatch.js';

/** However many nodes there are, together they report at most fifty times a second. */
const reportMilliseconds = (nodes: number) => Math.max(500, 20 * nodes);

export interface NodeLogOptions {
  node: number;
  /** Ranks on each node. */
  threads: readonly number[];
  /** Seconds that earlier runs spent solving. */
  elapsed: number;
  limits: Pick<Goal, 'maxIterations' | 'timeLimit'>;
  onActivity?: (activity: Activity) => void;
  onHistory?: (history: History) => void;
}

/** A main thread's record of what its ranks do. It reports from time to time until it is closed. */
export class NodeLog {
  readonly dials: Float64Array;
  private readonly recorder = new Recorder();
  private readonly timer: NodeJS.Timeout;
  private samples: Sample[] = [];
  private goal?: Goal;

  constructor(private readonly options: NodeLogOptions) {
    const { node, threads } = options;
    this.dials = Stopwatch.dials(threads[node]);
    this.timer = setInterval(() => this.report(), reportMilliseconds(threads.length)).unref();
  }

  add(samples: Sample[], goal: Goal | undefined): void {
    const { elapsed, limits } = this.options;
    for (const sample of samples) {
      this.samples.push({ ...sample, seconds: elapsed + sample.seconds });
    }
    this.goal = goal && { ...goal, ...limits };
  }

  checkpointed(iterations: number, seconds: number): void {
    this.recorder.mark('checkpoint', { iterations, seconds: this.options.elapsed + seconds });
  }

  /** That of this run, as this node saw it, up to the last report. */
  get history(): History {
    return this.recorder.history;
  }

  close(): void {
    clearInterval(this.timer);
  }

  report(): void {
    const { node, threads, onActivity, onHistory } = this.options;
    const first = threads.slice(0, node).reduce((sum, count) => sum + count, 0);
    const ranks = Array.from({ length: threads[node] }, (_, thread) => ({
      rank: first + thread,
      node,
      ...new Stopwatch(this.dials, thread).read(),
    }));
    const activity = { samples: this.samples, goal: this.goal, ranks };
    this.samples = [];
    this.recorder.record(node, activity);
    onActivity?.(activity);
    onHistory?.(this.history);
  }
}
