import { existsSync } from 'node:fs';
import type { ErrorRecord } from '@proxfleet/core/internal';
import { planSummary } from '../wire/status.js';
import { newIdentifier, newSecret } from '../wire/token.js';
import type { Ended, RunReport, Start, ToWorker } from '../wire/worker-messages.js';
import type { Context, Entry } from './entry.js';
import type { Member } from './member.js';
import { resourcesOf, settleFiles } from './preparation.js';
import { READING_PATIENCE } from './settings.js';
import { SolveClock } from './solve-clock.js';

const LOAD_GRACE_MILLISECONDS = 1500;

/** One node of a run. */
export interface Seat {
  member: Member;
  hashes?: string[];
  loaded?: boolean;
  bytesSent?: number;
  /** It is settled once it has one of these two. */
  ended?: Ended;
  lost?: string;
}

/**
 * One try at a job on a fixed set of workers. It is over only when every one of them has ended or
 * is lost, since the first sign of a fault is often the echo and not the cause.
 */
export class Run {
  readonly id = newIdentifier();
  readonly seats: Seat[];
  /** Why the coordinator itself ended the run. */
  refusal?: ErrorRecord;
  /** The bytes that each node would need, if some node has fewer. */
  oversized?: number[];
  private readonly clock: SolveClock;
  private stopping = false;
  private over = false;
  private overdue?: NodeJS.Timeout;

  constructor(
    readonly entry: Entry,
    members: Member[],
    private readonly context: Context,
    private readonly onOver: () => void,
  ) {
    this.seats = members.map((member) => ({ member }));
    this.clock = new SolveClock(entry.record);
  }

  begin(job: unknown): void {
    const { entry, seats } = this;
    const { state, log } = this.context;
    const workers = seats.map(({ member }) => member.name);
    log.info({ job: entry.id, run: this.id, workers }, 'run began');
    entry.journal.recorder.forgetRanks();
    entry.update({ state: 'running', phase: 'scanning', detail: undefined, workers });
    const files = entry.record.files.map((file) => ({
      ...file,
      staged: state.isStaged(file.hash),
    }));
    const common = { run: this.id, jobId: entry.id, job, files, secret: newSecret() };
    seats.forEach(({ member }, node) => {
      member.channel.send({ type: 'prepare', ...common, node, nodes: seats.length });
    });
  }

  get bytesSent(): number {
    return this.seats.reduce((sum, { bytesSent = 0 }) => sum + bytesSent, 0);
  }

  isReading(member: Member): boolean {
    const seat = this.seatOf(member);
    return !seat.loaded && !seat.ended;
  }

  receive(member: Member, report: RunReport): void {
    const seat = this.seatOf(member);
    if (seat.ended) return;
    if (report.type === 'ended') {
      seat.ended = report;
      // The other nodes finish before node 0, which has the result to send.
      if (report.error || seat === this.seats[0]) this.stop();
      return this.settle();
    }
    if (report.type === 'activity') {
      seat.bytesSent = report.bytesSent;
      return this.entry.journal.record(this.seats.indexOf(seat), member.name, report.activity);
    }
    if (this.stopping) return;
    switch (report.type) {
      case 'prepared':
        seat.hashes = report.hashes;
        if (this.seats.every(({ hashes }) => hashes)) this.plan(report.notes);
        return;
      case 'planned':
        return this.start(report.plan);
      case 'loaded':
        seat.loaded = true;
        if (this.seats.every(({ loaded }) => loaded)) this.watch();
        return;
      case 'progress':
        return this.context.publish({
          type: 'progress',
          id: this.entry.id,
          progress: report.progress,
        });
    }
  }

  lose(member: Member, reason: string): void {
    const seat = this.seatOf(member);
    if (seat.ended) return;
    seat.lost = reason;
    this.stop();
    this.settle();
  }

  /** A solve ends with its best point. A load gets a moment to become one. */
  cancel(): void {
    const { status } = this.entry;
    if (status.phase === 'scanning') return this.stop();
    this.tell({ type: 'cancel', run: this.id });
    const giveUp = () => !this.over && status.phase === 'loading' && this.stop();
    setTimeout(giveUp, LOAD_GRACE_MILLISECONDS).unref();
  }

  checkpointed(iteration: number): void {
    const { record, status } = this.entry;
    if (iteration > record.reached) Object.assign(record, { reached: iteration, losses: 0 });
    this.clock.count();
    this.entry.journal.recorder.mark('checkpoint', {
      iterations: iteration,
      seconds: record.elapsed,
    });
    this.entry.update({ checkpoints: status.checkpoints + 1 });
  }

  private plan(notes: string[]): void {
    this.refusal = settleFiles(this);
    if (this.refusal) return this.stop();
    this.entry.update({}, ...notes);
    this.seats[0].member.channel.send({ type: 'plan', run: this.id, ...resourcesOf(this) });
  }

  private start(plan: Start['plan']): void {
    const { entry, seats } = this;
    if (seats.some(({ member }, node) => plan.memory[node] > member.hello.memory)) {
      this.oversized = plan.memory;
      return this.stop();
    }
    const summary = planSummary.parse(plan);
    this.context.log.info({ job: entry.id, run: this.id, ...summary }, 'run planned');
    entry.update({ phase: 'loading', plan: summary });
    this.tell({
      type: 'start',
      run: this.id,
      plan,
      peers: seats.map(({ member }) => member.hello.address),
      resume: existsSync(this.context.state.pathOf(entry.id, 'checkpoint')),
      elapsed: entry.record.elapsed,
      recoveries: entry.status.recoveries,
    });
  }

  private watch(): void {
    this.clock.start();
    this.tell({ type: 'watch', run: this.id });
    this.entry.update({ phase: 'solving' });
  }

  private stop(): void {
    if (this.stopping) return;
    this.stopping = true;
    this.clock.stop();
    if (this.unsettled.length === 0) return;
    this.tell({ type: 'stop', run: this.id });
    this.entry.update({ phase: 'stopping' });
    const drop = () =>
      this.unsettled.forEach(({ member }) => member.channel.drop('it did not stop'));
    const seconds = READING_PATIENCE * this.context.settings.heartbeatTimeout;
    this.overdue = setTimeout(drop, 1000 * seconds).unref();
  }

  private settle(): void {
    if (this.over || this.unsettled.length > 0) return;
    this.over = true;
    clearTimeout(this.overdue);
    this.onOver();
  }

  private get unsettled(): Seat[] {
    return this.seats.filter(({ ended, lost }) => !ended && lost === undefined);
  }

  private tell(message: ToWorker): void {
    for (const { member } of this.unsettled) member.channel.send(message);
  }

  private seatOf(member: Member): Seat {
    return this.seats.find((seat) => seat.member === member) as Seat;
  }
}
