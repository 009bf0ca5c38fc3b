import { ProxfleetError } from '@proxfleet/core';
import type { NodeView } from '../dashboard/updates.js';
import { Channel } from '../wire/channel.js';
import type { Line } from '../wire/line.js';
import type { Vitals, WorkerStatus } from '../wire/status.js';
import { fromWorker, type FromWorker, type Hello, type ToWorker } from '../wire/worker-messages.js';
import type { Run } from './run.js';
import { READING_PATIENCE } from './settings.js';

/** A worker sends its vitals each second, and counts as silent after this many without them. */
const QUIET_SECONDS = 3;

/** One connection of a worker, as the coordinator sees it. A worker that rejoins is a new member. */
export class Member {
  run?: Run;
  private readonly probes = new Map<number, (readable?: string[]) => void>();
  private probeCount = 0;
  private vitals?: Vitals;
  private heard = performance.now();

  private constructor(
    readonly hello: Hello,
    readonly channel: Channel<FromWorker, ToWorker>,
    private readonly silenceSeconds: number,
  ) {
    void channel.closed.then(() => this.probes.forEach((answer) => answer()));
  }

  /** Calls `onJoin` once the worker has said who it is. */
  static greet(line: Line, silenceSeconds: number, onJoin: (member: Member) => void): void {
    let member: Member | undefined;
    const channel = new Channel<FromWorker, ToWorker>(line, fromWorker, (message) => {
      if (member && message.type !== 'hello') return member.receive(message);
      if (member || message.type !== 'hello') {
        throw new ProxfleetError('input', 'A worker says hello once, and first.');
      }
      channel.send({ type: 'welcome', silenceSeconds });
      onJoin((member = new Member(message, channel, silenceSeconds)));
    });
    channel.expectLife(silenceSeconds, () =>
      member?.run?.isReading(member) ? READING_PATIENCE : 1,
    );
  }

  get name(): string {
    return this.hello.name;
  }

  get status(): WorkerStatus {
    const { id, name, threads, memory, backends } = this.hello;
    return { id, name, threads, memory, backends, job: this.run?.entry.id };
  }

  get view(): NodeView {
    const view = { ...this.status, ...this.vitals };
    const silence = Math.floor((performance.now() - this.heard) / 1000);
    if (this.run?.isReading(this)) return { ...view, health: 'reading' };
    if (silence < QUIET_SECONDS) return { ...view, health: 'healthy' };
    return { ...view, health: 'silent', detail: `for ${silence} s` };
  }

  /** Those of `paths` that are under its data root; nothing if it does not answer in time. */
  probe(paths: string[]): Promise<string[] | undefined> {
    const probe = this.probeCount++;
    return new Promise((resolve) => {
      const answer = (readable?: string[]) => {
        clearTimeout(timer);
        this.probes.delete(probe);
        resolve(readable);
      };
      const timer = setTimeout(answer, 1000 * this.silenceSeconds).unref();
      this.probes.set(probe, answer);
      this.channel.send({ type: 'probe', probe, paths });
    });
  }

  private receive(message: Exclude<FromWorker, Hello>): void {
    this.heard = performance.now();
    if (message.type === 'vitals') this.vitals = message.vitals;
    else if (message.type === 'probed') this.probes.get(message.probe)?.(message.readable);
    else if (message.run === this.run?.id) this.run.receive(this, message);
  }
}
