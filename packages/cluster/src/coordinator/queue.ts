import { ProxfleetError } from '@proxfleet/core';
import { DAY } from '../files/expiry.js';
import type { Submission } from '../wire/client-messages.js';
import { isOver } from '../wire/status.js';
import { conclude } from './aftermath.js';
import { Departures } from './departures.js';
import { Entry, type Context } from './entry.js';
import type { Member } from './member.js';
import { Run } from './run.js';
import { Scheduler } from './scheduler.js';
import type { JobRecord } from './state-folder.js';

/** The jobs in order, the workers, and which runs on which. */
export class Queue {
  readonly entries = new Map<string, Entry>();
  readonly members: Member[] = [];
  readonly departures = new Departures();
  private sequence = 0;
  private closed = false;
  private readonly scheduler: Scheduler;

  constructor(private readonly context: Context) {
    this.scheduler = new Scheduler(this, context, (entry, chosen) => this.start(entry, chosen));
    for (const record of context.state.load(context.log)) {
      const entry = this.enter(record);
      if (record.status.state === 'running') entry.recover('the coordinator restarted.');
    }
  }

  find(id: string): Entry {
    const entry = this.entries.get(id);
    if (entry) return entry;
    const kept = `Jobs are kept for ${this.context.settings.retainDays} days after they end.`;
    throw new ProxfleetError('input', `There is no job "${id}". ${kept}`);
  }

  /** The job is on disk when this returns. */
  add({ id, name, job, files, nodes, threads }: Submission): Entry {
    const counts = { workers: [], notes: [], checkpoints: 0, recoveries: 0 };
    const record: JobRecord = {
      version: 1,
      sequence: this.sequence + 1,
      status: { id, name, state: 'queued', submitted: Date.now(), ...counts },
      ...{ files, nodes, threads, elapsed: 0, reached: 0, losses: 0, cancelled: false },
    };
    try {
      this.context.state.create(record, job);
    } catch (cause) {
      const message = `The coordinator cannot save the job: ${(cause as Error).message}.`;
      throw new ProxfleetError('environment', message, { cause });
    }
    this.context.log.info({ job: id, title: name, nodes }, 'job submitted');
    const entry = this.enter(record);
    this.scheduler.schedule();
    return entry;
  }

  cancel(entry: Entry): void {
    if (isOver(entry.status)) return;
    entry.record.cancelled = true;
    if (entry.run) {
      entry.update({});
      entry.run.cancel();
    } else entry.end('cancelled');
    this.scheduler.schedule();
  }

  join(member: Member): void {
    const { id, name, threads, memory, address } = member.hello;
    this.members.find(({ hello }) => hello.id === id)?.channel.drop('it joined again');
    this.members.push(member);
    this.departures.joined(member);
    this.context.log.info({ worker: name, threads, memory, address }, 'worker joined');
    void member.channel.closed.then((reason) => this.leave(member, reason));
    for (const entry of this.entries.values()) entry.shortage = undefined;
    this.scheduler.settle();
    this.scheduler.schedule();
    this.announceWorkers();
  }

  /** Gives workers that lacked a file another chance, now that it is staged. */
  staged(hash: string): void {
    for (const entry of this.entries.values()) {
      const { wanted } = entry.status;
      if (!wanted?.includes(hash)) continue;
      if (wanted.length === 1) entry.unfit.clear();
      entry.update({ wanted: wanted.filter((other) => other !== hash) });
    }
    this.scheduler.schedule();
  }

  /** Forgets jobs past their retention, and the staged files that no other job claims. */
  sweep(): void {
    const { state, settings } = this.context;
    for (const { id, status } of this.entries.values()) {
      if (Date.now() - (status.ended ?? Infinity) < settings.retainDays * DAY) continue;
      state.remove(id);
      this.entries.delete(id);
    }
    const files = [...this.entries.values()].flatMap(({ record }) => record.files);
    state.removeStagedExcept(new Set(files.map(({ hash }) => hash)));
  }

  /** Leaves running jobs as they are on disk, for the next coordinator to resume. */
  close(): void {
    this.closed = true;
    this.scheduler.close();
    for (const { channel } of this.members) channel.drop('the coordinator is stopping');
  }

  private enter(record: JobRecord): Entry {
    const entry = new Entry(record, this.context);
    this.entries.set(entry.id, entry);
    this.sequence = record.sequence;
    return entry;
  }

  private leave(member: Member, reason: string): void {
    if (this.closed) return;
    this.members.splice(this.members.indexOf(member), 1);
    // One that joined again is here already.
    if (this.members.every(({ hello }) => hello.id !== member.hello.id)) {
      this.departures.left(member, reason);
    }
    this.context.log.warn({ worker: member.name, reason }, 'worker left');
    member.run?.lose(member, reason);
    this.scheduler.schedule();
    this.announceWorkers();
  }

  private start(entry: Entry, chosen: Member[]): void {
    let job: unknown;
    try {
      job = this.context.state.readJob(entry.id);
    } catch (thrown) {
      const message = `The coordinator cannot read the job back: ${(thrown as Error).message}`;
      return entry.end('failed', { error: { code: 'environment', message } });
    }
    const run: Run = new Run(entry, chosen, this.context, () => {
      for (const part of [entry, ...chosen]) part.run = undefined;
      conclude(run, this.members, this.context.settings.maxTries);
      this.scheduler.schedule();
      this.announceWorkers();
    });
    for (const part of [entry, ...chosen]) part.run = run;
    run.begin(job);
    this.announceWorkers();
  }

  private announceWorkers(): void {
    this.context.publish({ type: 'workers', workers: this.members.map(({ status }) => status) });
  }
}
