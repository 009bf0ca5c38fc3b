import { collectGarbage } from '@proxfleet/collectives/internal';
import { ProxfleetError } from '@proxfleet/core';
import type { PeerPort } from '../link/peer-port.js';
import { Channel } from '../wire/channel.js';
import type { Line } from '../wire/line.js';
import {
  toWorker,
  type FromWorker,
  type Hello,
  type Prepare,
  type ToWorker,
} from '../wire/worker-messages.js';
import { NodeRun, type Bench } from './node-run.js';
import { watchVitals } from './vitals.js';

/** How long a coordinator may take over its first answer. */
const WELCOME_MILLISECONDS = 30_000;

/** One connection of a worker to its coordinator. A run does not outlive it. */
export class Session {
  readonly channel: Channel<ToWorker, FromWorker>;
  /** Resolves, with the reason, when the connection and any run have ended. */
  readonly over: Promise<string>;
  private run?: NodeRun;
  private silenceSeconds = 0;
  private readonly unwelcome: NodeJS.Timeout;

  constructor(
    line: Line,
    hello: Hello,
    private readonly port: PeerPort,
    private readonly bench: Bench,
    private readonly onWelcome: () => void,
  ) {
    this.channel = new Channel(line, toWorker, (message) => this.receive(message));
    this.unwelcome = setTimeout(() => this.channel.drop('it did not answer'), WELCOME_MILLISECONDS);
    this.channel.send(hello);
    const stopVitals = watchVitals((vitals) => this.channel.send({ type: 'vitals', vitals }));
    this.over = this.channel.closed.then(async (reason) => {
      clearTimeout(this.unwelcome);
      stopVitals();
      this.run?.stop();
      await this.run?.ended;
      return reason;
    });
  }

  private receive(message: ToWorker): void {
    if (message.type === 'welcome') {
      clearTimeout(this.unwelcome);
      this.silenceSeconds = message.silenceSeconds;
      this.channel.expectLife(this.silenceSeconds);
      this.onWelcome();
    } else if (message.type === 'probe') void this.probe(message.probe, message.paths);
    else if (message.type === 'prepare') this.begin(message);
    else if (message.run === this.run?.prepare.run) this.run.receive(message);
  }

  private async probe(probe: number, paths: string[]): Promise<void> {
    const held = await Promise.all(paths.map((path) => this.bench.inputs.root.holds(path)));
    this.channel.send({ type: 'probed', probe, readable: paths.filter((_, k) => held[k]) });
  }

  private begin(prepare: Prepare): void {
    if (this.run) throw new ProxfleetError('internal', 'This worker is already in a run.');
    const { run: id, jobId: job, secret, node, nodes } = prepare;
    const { log } = this.bench;
    log.info({ job, run: id, node, nodes }, 'run began');
    const link = this.port.open({ id, secret, node, nodes, silenceSeconds: this.silenceSeconds });
    this.run = new NodeRun(prepare, link, this.bench, (message) => this.channel.send(message));
    void this.run.ended.then((report) => {
      this.run = undefined;
      const { error, peakMemory } = report;
      log.info({ job, run: id, error, peakMemory }, 'run ended');
      this.channel.send(report);
      setImmediate(collectGarbage);
    });
  }
}
