import type { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { SymmetricMap } from '@proxfleet/operators/internal';
import { interrupted } from '../driver/verdict.js';

export type { SymmetricMap };

export interface LinearSystem {
  /** Positive definite, or semidefinite with the right side in its range. */
  apply: SymmetricMap;
  /** An approximate inverse, positive definite. */
  precondition?: SymmetricMap;
}

export interface Effort {
  maxSteps: number;
  /** Given ‖b − Mx‖ now and at the start. It must answer alike on every rank. */
  enough(residual: number, first: number): boolean;
  /** x is zero, which saves a product. */
  fromZero?: boolean;
  /** Called when x has moved by length·direction, for those who keep an image of x up to date. */
  onMove?(length: number, direction: Float64Array): void;
}

/**
 * Preconditioned conjugate gradients (Hestenes and Stiefel, 1952), with its vectors kept between
 * solves. On a sharded space a step takes two scalar allreduces besides the map's own.
 */
export class ConjugateGradient {
  /** b − Mx, by recurrence, after a solve. */
  readonly residual: Float64Array;
  private readonly direction: Float64Array;
  private readonly image: Float64Array;
  private readonly sums = new Float64Array(2);

  constructor(private readonly space: Space) {
    [this.residual, this.direction, this.image] = [space.zeros(), space.zeros(), space.zeros()];
  }

  /** Improves x in place toward Mx = b, and gives the steps taken. It ends early on a cancellation. */
  solve(system: LinearSystem, b: Float64Array, x: Float64Array, effort: Effort): number {
    const { space, residual: r, direction: p, image, sums } = this;
    if (effort.fromZero) {
      r.set(b);
    } else {
      system.apply(x, image);
      kernels.combine(1, b, -1, image, r);
    }
    const z = system.precondition ? image : r;
    for (let steps = 0, first = 0, before = 0; ; steps++) {
      system.precondition?.(r, z);
      sums[0] = kernels.dot(r, r);
      sums[1] = z === r ? sums[0] : kernels.dot(r, z);
      space.complete(sums);
      const [size, energy] = [Math.sqrt(sums[0]), sums[1]];
      if (steps === 0) first = size;
      if (!(energy > 0) || effort.enough(size, first)) return steps;
      if (steps >= effort.maxSteps || interrupted(space.comm)) return steps;
      if (steps === 0) p.set(z);
      else kernels.combine(1, z, energy / before, p, p);
      before = energy;
      system.apply(p, image);
      const curvature = space.dot(p, image);
      if (!(curvature > 0)) return steps;
      kernels.axpy(energy / curvature, p, x);
      kernels.axpy(-energy / curvature, image, r);
      effort.onMove?.(energy / curvature, p);
    }
  }
}
