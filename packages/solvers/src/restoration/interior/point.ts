import type { SavedVector, Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { AbsoluteProgram } from './program.js';

/** The share of the way to the boundary that a step may go. */
const TO_BOUNDARY = 0.95;

/** The variables of the interior point method. u±, s± and, with a bound, f and z stay positive. */
export class InteriorPoint {
  readonly f: Float64Array;
  readonly z: Float64Array;
  readonly y: Float64Array;
  readonly uPlus: Float64Array;
  readonly uMinus: Float64Array;
  readonly sPlus: Float64Array;
  readonly sMinus: Float64Array;
  /** How many products make up the gap. */
  readonly pairs: number;
  private readonly vectors: [name: string, space: Space, values: Float64Array][] = [];

  constructor(
    private readonly program: AbsoluteProgram,
    saved?: Record<string, SavedVector>,
  ) {
    const { domain, range, positive, level } = program;
    const vector = (name: string, space: Space, first = 0) => {
      const values = saved ? space.restore(saved[name]) : space.zeros().fill(first);
      this.vectors.push([name, space, values]);
      return values;
    };
    [this.f, this.z, this.y] = [
      vector('f', domain, level),
      vector('z', domain),
      vector('y', range),
    ];
    [this.uPlus, this.uMinus] = [vector('uPlus', range), vector('uMinus', range)];
    [this.sPlus, this.sMinus] = [vector('sPlus', range, 1), vector('sMinus', range, 1)];
    this.pairs = 2 * range.dimension + (positive ? domain.dimension : 0);
  }

  /** Completes the first point, with every product at least δ. */
  centre(misfit: Float64Array, δ: number): void {
    misfit.forEach((value, i) => {
      this.uPlus[i] = Math.max(value, 0) + δ;
      this.uMinus[i] = Math.max(-value, 0) + δ;
    });
    if (this.program.positive && δ > 0) this.z.fill(δ / this.program.level);
  }

  /** Collective. */
  gap(): number {
    const { domain, range } = this.program;
    const split = kernels.dot(this.uPlus, this.sPlus) + kernels.dot(this.uMinus, this.sMinus);
    return range.total(split) + domain.dot(this.f, this.z);
  }

  /** Collective. Follows Newton's direction toward products of t, and gives the shorter step length. */
  move(Δf: Float64Array, Δy: Float64Array, t: number): number {
    const { f, z, uPlus, uMinus, sPlus, sMinus } = this;
    const { range, positive, smooth } = this.program;
    const ΔuPlus = (i: number) => (t + uPlus[i] * Δy[i]) / sPlus[i] - uPlus[i];
    const ΔuMinus = (i: number) => (t - uMinus[i] * Δy[i]) / sMinus[i] - uMinus[i];
    const Δz = (j: number) => (t - z[j] * Δf[j]) / f[j] - z[j];
    // The largest share of itself that a primal, and a dual, variable would lose in a full step.
    let [primalLoss, dualLoss] = [0, 0];
    for (let i = 0; i < Δy.length; i++) {
      primalLoss = Math.max(primalLoss, -ΔuPlus(i) / uPlus[i], -ΔuMinus(i) / uMinus[i]);
      dualLoss = Math.max(dualLoss, Δy[i] / sPlus[i], -Δy[i] / sMinus[i]);
    }
    for (let j = 0; positive && j < f.length; j++) {
      primalLoss = Math.max(primalLoss, -Δf[j] / f[j]);
      dualLoss = Math.max(dualLoss, -Δz(j) / z[j]);
    }
    const losses = Float64Array.of(primalLoss, dualLoss);
    range.complete(losses, 'max');
    // The Hessian ties the dual equation to f, so with one both take the same step.
    if (smooth) losses.fill(Math.max(...losses));
    const [primal, dual] = losses.map((loss) => Math.min(1, TO_BOUNDARY / loss));

    for (let i = 0; i < Δy.length; i++) {
      uPlus[i] += primal * ΔuPlus(i);
      uMinus[i] += primal * ΔuMinus(i);
    }
    for (let j = 0; positive && j < f.length; j++) z[j] += dual * Δz(j);
    kernels.axpy(primal, Δf, f);
    kernels.axpy(dual, Δy, this.y);
    kernels.axpy(-dual, Δy, sPlus);
    kernels.axpy(dual, Δy, sMinus);
    return Math.min(primal, dual);
  }

  save(): Record<string, SavedVector> {
    return Object.fromEntries(this.vectors.map(([name, space, x]) => [name, space.save(x)]));
  }
}
