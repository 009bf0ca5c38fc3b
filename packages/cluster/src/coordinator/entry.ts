import { rmSync } from 'node:fs';
import type { Logger } from '../log.js';
import type { ClusterEvent } from '../wire/client-messages.js';
import { isOver, type JobStatus } from '../wire/status.js';
import { Journal } from './journal.js';
import type { Member } from './member.js';
import type { Run } from './run.js';
import type { Settings } from './settings.js';
import type { JobRecord, StateFolder } from './state-folder.js';

/** What every part of a coordinator has to hand. */
export interface Context {
  state: StateFolder;
  settings: Settings;
  log: Logger;
  publish(event: ClusterEvent): void;
}

/** A job in the queue: its record, and what its runs have shown about the present workers. */
export class Entry {
  run?: Run;
  readonly journal: Journal;
  /** Workers that cannot take part, and why. */
  readonly unfit = new Map<Member, string>();
  /** Pairs of workers that could not reach each other. */
  readonly apart: [Member, Member][] = [];
  /** Set when fewer workers had too little memory. */
  shortage?: { least: number; reason: string };
  /** When it fails for want of workers, in milliseconds since 1970. */
  deadline?: number;
  /** It does not run again before this time. */
  restingUntil = 0;

  constructor(
    readonly record: JobRecord,
    private readonly context: Context,
  ) {
    this.journal = new Journal(context.state.pathOf(this.id, 'history'));
  }

  get id(): string {
    return this.status.id;
  }

  get status(): JobStatus {
    return this.record.status;
  }

  get isPending(): boolean {
    return !this.run && !isOver(this.status);
  }

  get isRecovering(): boolean {
    return this.status.recoveries > 0;
  }

  /** The fewest workers to run on. Once started, a job goes on with those that remain. */
  get least(): number {
    const usual = this.isRecovering ? 1 : (this.record.nodes ?? 1);
    return Math.max(usual, this.shortage?.least ?? 1);
  }

  /** Changes the status, with `notes` added unless they are there, then saves and announces it. */
  update(change: Partial<JobStatus>, ...notes: string[]): void {
    const { state, log } = this.context;
    Object.assign(this.status, change, { notes: [...new Set([...this.status.notes, ...notes])] });
    try {
      state.save(this.record);
      this.journal.save(isOver(this.status));
      if (isOver(this.status)) rmSync(state.pathOf(this.id, 'checkpoint'), { force: true });
    } catch (error) {
      // The job can go on. After a restart it would repeat some work.
      log.error({ job: this.id, reason: (error as Error).message }, 'cannot save a job');
    }
    this.context.publish({ type: 'job', status: this.status });
  }

  end(state: 'finished' | 'failed' | 'cancelled', change: Partial<JobStatus> = {}): void {
    const { outcome, error } = change;
    this.context.log[error ? 'warn' : 'info']({ job: this.id, outcome, error }, `job ${state}`);
    const cleared = { phase: undefined, detail: undefined, wanted: undefined };
    this.update({ ...cleared, ...change, state, ended: Date.now() });
  }

  /** Puts the job back in the queue, at its old place. */
  requeue(change: Partial<JobStatus>, ...notes: string[]): void {
    if (this.record.cancelled) return this.end('cancelled');
    this.update(
      { ...change, state: this.isRecovering ? 'waiting' : 'queued', phase: undefined },
      ...notes,
    );
  }

  /** Requeues the job after a run that was lost for `reason`. */
  recover(reason: string): void {
    const recoveries = ++this.status.recoveries;
    this.journal.recorder.mark('recovery');
    this.context.log.warn({ job: this.id, reason, recoveries }, 'run lost');
    // Workers that go down one after another should not each cost a try.
    this.restingUntil = Date.now() + Math.min(4000, 250 * 2 ** this.record.losses);
    const from = this.status.checkpoints > 0 ? 'resumes from its last checkpoint' : 'starts again';
    this.requeue({}, `Recovery ${recoveries}: ${reason} The job ${from}.`);
  }
}
