import { ProxfleetError } from '@proxfleet/core';
import { Channel } from '../wire/channel.js';
import type { Line } from '../wire/line.js';
import type { WorkerStatus } from '../wire/status.js';
import { fromWorker, type FromWorker, type Hello, type ToWorker } from '../wire/worker-messages.js';
import type { Run } from './run.js';
import { READING_PATIENCE } from './settings.js';

/** One connection of a worker, as the coordinator sees it. A worker that rejoins is a new member. */
export class Member {
  run?: Run;
  private readonly probes = new Map<number, (readable?: string[]) => void>();
  private probeCount = 0;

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
    if (message.type === 'probed') this.probes.get(message.probe)?.(message.readable);
    else if (message.run === this.run?.id) this.run.receive(this, message);
  }
}
