import { ProxfleetError } from '@proxfleet/core';
import {
  allowedCores,
  allowedMemory,
  Recorder,
  type Activity,
  type History,
  type Job,
  type Muster,
  type Team,
} from '@proxfleet/jobs/internal';
import type { NodeView } from '../dashboard/updates.js';
import { stampOf } from '../files/content-hash.js';
import type { Vitals } from '../wire/status.js';
import { agree, testify, type Testimony } from './agreement.js';
import { Council } from './council.js';
import { ownPlace, shareHosts } from './host-share.js';
import type { MpiLink } from './mpi-link.js';
import { Pulse, SILENT_BEATS, type Beat } from './pulse.js';

export type Notice = { activity: Activity } | { vitals: Vitals } | { cancel: true } | Beat;

/** The processes of an MPI launch, as the nodes of one solve. */
export class MpiTeam implements Team {
  /** Known on node 0, once they are mustered. */
  readonly views: NodeView[] = [];
  /** On node 0, it aborts when any node asks for that. */
  readonly canceller = new AbortController();
  readonly failure: AbortSignal;
  readonly pulse: Pulse;
  private readonly council: Council;
  private readonly recorder = new Recorder();
  private readonly stamps: string[];

  constructor(
    readonly link: MpiLink<Notice>,
    private readonly paths: string[],
  ) {
    this.failure = link.failure;
    this.council = new Council(link);
    this.pulse = new Pulse(link, (node) => {
      const message = `Process ${node} has died, or been silent for ${SILENT_BEATS} seconds.`;
      link.fail(new ProxfleetError('environment', message));
    });
    this.stamps = paths.map(stampOf);
    link.onNotice = (node, notice) => this.hear(node, notice);
  }

  async muster(job: Job, threads: number | undefined, signal: AbortSignal): Promise<Muster> {
    // Node 0 may be waiting here for one that is still reading when the user gives up.
    const giveUp = () => this.link.fail(ProxfleetError.from(signal.reason));
    signal.addEventListener('abort', giveUp);
    try {
      return await this.callRoll(await testify(job, this.paths, signal), threads);
    } finally {
      signal.removeEventListener('abort', giveUp);
    }
  }

  private async callRoll(own: Testimony, threads: number | undefined): Promise<Muster> {
    const { council, link } = this;
    const testimonies = await council.gather(own);
    const places = await council.gather(ownPlace());
    const nameOf = (node: number) => `process ${node} (${places[node].host})`;
    const { backend, shares } = await council.decide(() => ({
      backend: agree(testimonies, nameOf),
      shares: shareHosts(places),
    }));
    const { cores, processes } = shares[link.node];
    const offers = await council.gather({
      threads: threads ?? Math.min(cores, allowedCores(processes)),
      exact: threads !== undefined,
      memory: allowedMemory() / processes,
    });
    const nodes = offers.map((offer, node) => ({ ...offer, name: nameOf(node) }));
    nodes.forEach(({ name, threads, memory }, node) => {
      const { backends } = testimonies[node];
      this.views.push({ id: String(node), name, threads, memory, backends, health: 'healthy' });
    });
    return { nodes, backend };
  }

  decide<T>(decide: () => Promise<T>): Promise<T> {
    return this.council.decide(decide);
  }

  onLoaded(): void {
    const changed = this.paths.find((path, k) => stampOf(path) !== this.stamps[k]);
    if (changed) throw new ProxfleetError('input', `${changed} changed while it was being read.`);
    this.pulse.start();
  }

  onActivity(activity: Activity): void {
    this.tell({ activity: { ...activity, samples: [] } });
  }

  tell(notice: Notice): void {
    if (this.link.node === 0) this.hear(0, notice);
    else this.link.notify(notice);
  }

  /** Returns on node 0 when it has heard all that the others have told it. */
  async adjourn(): Promise<void> {
    await this.council.gather(null);
  }

  /** Node 0's own history, with the ranks of every node. */
  complete(history: History): History {
    const { ranks, typicalComputing } = this.recorder.history;
    return { ...history, ranks, typicalComputing };
  }

  private hear(node: number, notice: Notice): void {
    const view = this.views.at(node);
    if ('beating' in notice) return this.pulse.hear(notice);
    if ('cancel' in notice) return this.canceller.abort();
    if ('vitals' in notice) return void Object.assign(view ?? {}, notice.vitals);
    const ranks = notice.activity.ranks.map((time) => ({ ...time, worker: view?.name }));
    this.recorder.record(node, { ...notice.activity, ranks });
  }
}
