// Runs a rank's slices side by side as one iteration, so that a step, a limit and a checkpoint mean
// the same for any number of ranks.
import { ProxfleetError } from '@proxfleet/core';
import type { Assessment, Iteration, State } from '../driver/iteration.js';
import { joined, partOf } from './coils.js';
import type { Reconstruction, SliceRun } from './method.js';
import type { Volume } from './volume.js';

const FIGURES = ['objective', 'gap', 'residual', 'scale', 'unfinished'] as const;

const ratio = (part: number, whole: number) => (part === 0 ? 0 : part / whole);

export class Lockstep implements Iteration {
  readonly patience = 500;
  readonly monotone: boolean;
  readonly meritOnly: boolean;
  private steps = 0;

  constructor(
    private readonly volume: Volume,
    private readonly plan: Reconstruction,
    saved?: State,
  ) {
    this.monotone = plan.goal === 'schedule' || plan.monotone === true;
    this.meritOnly = plan.goal !== 'minimum';
    if (saved) this.restore(saved);
  }

  /** A resumed run is assessed at the same steps as an unbroken one, and so ends at the same point. */
  get interval(): number {
    const { interval = 1 } = this.plan;
    return interval - (this.steps % interval);
  }

  step(): void {
    for (const run of this.plan.runs) run.step(this.steps);
    this.steps++;
  }

  assess(): Assessment {
    const { goal, runs } = this.plan;
    const figures = runs.map((run) => run.figures(this.steps));
    const [objective, gap, residual, scale, unfinished] = this.totals(FIGURES, figures);
    const value = Math.max(Math.sqrt(ratio(residual, scale)), ratio(gap, objective));
    return {
      objective: goal === 'minimum' ? objective : value,
      certificate: { kind: 'residual', value },
      ...(goal === 'schedule' && { completed: unfinished === 0 }),
    };
  }

  /** The images of this rank's slices. */
  solution(): Float64Array {
    return joined(this.plan.runs.map((run) => run.image()));
  }

  /** Collective. ‖Ex − y‖ at a `solution`, and the steps of all inner solves, where they apply. */
  report(x: Float64Array): { misfit?: number; innerSteps?: number } {
    const { runs } = this.plan;
    const reports = runs.map((run, k) => run.report?.(partOf(x, k, runs.length)) ?? {});
    const [squares, innerSteps] = this.totals(['squaredMisfit', 'innerSteps'], reports);
    return {
      ...(squares > 0 && { misfit: Math.sqrt(squares) }),
      ...(innerSteps > 0 && { innerSteps }),
    };
  }

  /** Slice by slice: the common vectors, and then those of each coil in turn. */
  save(): State {
    const { comm, coils } = this.volume;
    const pieces = this.plan.runs.flatMap((run) => [
      ...(coils.comm.rank === 0 ? run.state : []),
      ...this.coilPieces(run),
    ]);
    return { steps: this.steps, vectors: joined(comm.allgather(joined(pieces))) };
  }

  private restore({ steps, vectors }: State): void {
    if (typeof steps !== 'number' || !(vectors instanceof Float64Array))
      throw new ProxfleetError('input', 'The checkpoint is not that of an MRI reconstruction.');
    this.steps = steps;
    const { slices, coils, data } = this.volume;
    this.plan.runs.forEach((run, k) => {
      const own = partOf(vectors, slices[k].index, data.slices);
      let at = 0;
      const read = (piece: Float64Array) => piece.set(own.subarray(at, (at += piece.length)));
      run.state.forEach(read);
      at += (coils.first * (own.length - at)) / coils.total;
      this.coilPieces(run).forEach(read);
    });
  }

  private coilPieces({ coilState = [] }: SliceRun): Float64Array[] {
    const pieces: Float64Array[] = [];
    this.volume.coils.each(coilState, (...parts) => pieces.push(...parts));
    return pieces;
  }

  private totals<Key extends string>(
    keys: readonly Key[],
    slices: Partial<Record<Key, number>>[],
  ): Float64Array {
    const sums = Float64Array.from(keys, (key) =>
      slices.reduce((sum, figures) => sum + (figures[key] ?? 0), 0),
    );
    this.volume.across.allreduce(sums);
    return sums;
  }
}
