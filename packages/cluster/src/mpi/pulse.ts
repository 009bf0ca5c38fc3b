import type { MpiLink } from './mpi-link.js';

const BEAT_MILLISECONDS = 1000;
/** Counted in beats of this process, so that a job that Slurm suspends misses none. */
export const SILENT_BEATS = 30;

/** With `beating` false, a process announces that it will now be silent. */
export interface Beat {
  beating: boolean;
}

/**
 * MPI tells nobody that a process has died, and srun may leave the others waiting for it. So while
 * it solves, and its main thread is free, each process shows the next that it is alive.
 */
export class Pulse {
  /** The process before this one, once it has fallen silent. */
  lost?: number;
  private beating = false;
  private missed?: number;
  private readonly timer = setInterval(() => this.tick(), BEAT_MILLISECONDS).unref();

  constructor(
    private readonly link: Pick<MpiLink<Beat>, 'node' | 'nodes' | 'notify'>,
    private readonly onLoss: (node: number) => void,
  ) {}

  start(): void {
    this.beating = this.link.nodes > 1;
    if (this.beating) this.beat();
  }

  stop(): void {
    clearInterval(this.timer);
    if (!this.beating) return;
    this.beating = false;
    this.beat();
  }

  hear({ beating }: Beat): void {
    this.missed = beating ? 0 : undefined;
  }

  private tick(): void {
    if (this.beating) this.beat();
    if (this.missed === undefined || ++this.missed !== SILENT_BEATS) return;
    const { node, nodes } = this.link;
    this.onLoss((this.lost = (node + nodes - 1) % nodes));
  }

  private beat(): void {
    const { node, nodes } = this.link;
    this.link.notify({ beating: this.beating }, (node + 1) % nodes);
  }
}
