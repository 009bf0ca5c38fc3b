import { hostname } from 'node:os';
import { ProxfleetError } from '@proxfleet/core';
import {
  allowedCores,
  allowedMemory,
  solve,
  type History,
  type Job,
  type Result,
} from '@proxfleet/jobs/internal';
import { preferredBackend } from '@proxfleet/kernels/internal';
import type { ShownJob, Source } from '../dashboard/source.js';
import type { NodeView } from '../dashboard/updates.js';
import type { MpiProcess } from '../mpi/mpi-process.js';
import { nameOf } from '../portable-job.js';
import { isOver, planSummary, type JobStatus, type Vitals } from '../wire/status.js';
import { newIdentifier } from '../wire/token.js';
import { watchVitals } from '../worker/vitals.js';
import { solveOnWatchedNodes, type NodesOptions } from './solve-on-nodes.js';

export interface WatchedOptions extends NodesOptions {
  /** Solve as the first process of this launch. */
  mpi?: MpiProcess;
}

/** One solve on this machine's threads or node processes, as a dashboard's source and its only job. */
export class LocalRun implements Source, ShownJob {
  readonly host = { local: true };
  private readonly id = newIdentifier();
  private readonly own: JobStatus;
  private readonly canceller = new AbortController();
  /** With nodes, their coordinator knows the job best until it ends. */
  private cluster?: Source;
  private mpi?: MpiProcess;
  private lastNodes?: NodeView[];
  private vitals?: Vitals;
  private curves?: History;
  private outcome?: Result;

  constructor(
    private readonly job: Job,
    private readonly onNews: () => void,
  ) {
    const counts = { workers: [hostname()], notes: [], checkpoints: 0, recoveries: 0 };
    const start = { state: 'running', phase: 'scanning', submitted: Date.now() } as const;
    this.own = { id: this.id, name: nameOf(job), ...start, ...counts };
  }

  async solve(options: WatchedOptions): Promise<Result> {
    this.mpi = options.mpi;
    const signals = [this.canceller.signal, ...(options.signal ? [options.signal] : [])];
    const cancellable = { ...options, signal: AbortSignal.any(signals) };
    try {
      const result = await (options.nodes > 1 || options.srun
        ? solveOnWatchedNodes(this.job, cancellable, (source) => (this.cluster = source))
        : this.solveOnThreads(cancellable));
      const { status, iterations, objective, history, notes } = result;
      [this.outcome, this.curves] = [result, history];
      this.own.notes = notes;
      this.end({ state: 'finished', outcome: { status, iterations, objective } });
      return result;
    } catch (thrown) {
      const error = ProxfleetError.from(thrown).toJSON();
      this.end(cancellable.signal.aborted ? { state: 'cancelled' } : { state: 'failed', error });
      throw thrown;
    }
  }

  get status(): JobStatus {
    const { id, own } = this;
    const status = this.inner?.status;
    if (!status) return own;
    // It is over only once the result is here.
    return { ...status, id, ...(isOver(status) && { state: 'running', phase: 'stopping' }) };
  }

  nodes(): NodeView[] {
    const job = isOver(this.own) ? undefined : this.id;
    const views = this.cluster?.nodes() ?? this.lastNodes ?? this.mpi?.nodes() ?? [this.machine];
    return views.map((view) => ({ ...view, job: (this.mpi ?? view.job) && job }));
  }

  jobs(): ShownJob[] {
    return [this];
  }

  find(id: string): ShownJob | undefined {
    return id === this.id ? this : undefined;
  }

  latest(): ReturnType<ShownJob['latest']> {
    const history = this.history();
    return { sample: history?.samples.at(-1), goal: history?.goal };
  }

  history(): History | undefined {
    return (this.curves = this.inner?.history() ?? this.curves);
  }

  bytesSent(): number | undefined {
    return this.inner?.bytesSent();
  }

  result(): Promise<Result> {
    return Promise.resolve(this.outcome as Result);
  }

  cancel(): void {
    this.canceller.abort();
  }

  private get inner(): ShownJob | undefined {
    return this.cluster?.jobs()[0];
  }

  private get machine(): NodeView {
    const offer = { threads: allowedCores(), memory: allowedMemory() };
    const self = { id: this.id, name: hostname(), job: this.id, backends: [preferredBackend()] };
    return { ...self, ...offer, ...this.vitals, health: 'healthy' };
  }

  private solveOnThreads(options: NodesOptions): Promise<Result> {
    const stopVitals = watchVitals((vitals) => (this.vitals = vitals));
    const solver = this.mpi?.lead ?? solve;
    return solver(this.job, {
      ...options,
      onNote: (line) => {
        this.own.notes.push(line);
        options.onNote?.(line);
      },
      onPlan: (plan) => {
        const workers = this.nodes().map(({ name }) => name);
        this.change({ phase: 'loading', plan: planSummary.parse(plan), workers });
        options.onPlan?.(plan);
      },
      onHistory: (history) => {
        this.curves = history;
        if (this.own.phase !== 'solving') this.change({ phase: 'solving' });
      },
    }).finally(stopVitals);
  }

  private end(change: Partial<JobStatus>): void {
    this.lastNodes = this.cluster?.nodes();
    const { status } = this;
    this.cluster = undefined;
    this.change({ ...status, ...change, phase: undefined, ended: Date.now() });
  }

  private change(change: Partial<JobStatus>): void {
    Object.assign(this.own, change);
    this.onNews();
  }
}
