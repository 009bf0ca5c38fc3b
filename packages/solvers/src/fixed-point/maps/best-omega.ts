import { Space, type Communicator } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { extremeEigenvalues, type SymmetricMap } from '@proxfleet/operators/internal';
import { interrupted } from '../../driver/verdict.js';
import { fillProbe } from '../../routines/probe.js';
import type { LinearMapSpec } from '../problem.js';

/** A matrix whose products and diagonal every rank has whole. */
interface SquareMatrix {
  comm: Communicator;
  diagonal: Float64Array;
  product: (u: Float64Array, out: Float64Array) => void;
}

/** Collective. The best ω for a symmetric definite matrix, from the spectrum of D⁻¹A; otherwise 1. */
export function bestOmega(type: LinearMapSpec['type'], matrix: SquareMatrix): number {
  const { comm, diagonal, product } = matrix;
  const sign = Math.sign(diagonal[0]);
  if (type === 'gauss-seidel' || diagonal.some((entry) => entry * sign < 0)) return 1;
  const space = new Space(diagonal.length);
  const roots = diagonal.map((entry) => 1 / Math.sqrt(sign * entry));
  const spare = space.zeros();
  const scaled = (u: Float64Array, out: Float64Array) => {
    kernels.multiply(roots, u, spare);
    product(spare, out);
    kernels.multiply(roots, out, out);
    kernels.combine(sign, out, 0, out, out);
  };
  if (!isSymmetric(space, scaled)) return 1;
  const limits = { interrupted: () => interrupted(comm) };
  const [least, largest] = extremeEigenvalues(space, scaled, limits);
  if (!(least > 1e-12)) return type === 'jacobi' ? 1 / largest : 1;
  return type === 'jacobi' ? 2 / (least + largest) : 2 / (1 + Math.sqrt(least * largest));
}

/** Whether ⟨v, MMv⟩ = ‖Mv‖² for a random v. */
function isSymmetric(space: Space, map: SymmetricMap): boolean {
  const [v, once, twice] = [space.zeros(), space.zeros(), space.zeros()];
  fillProbe(v, space.map, 0);
  map(v, once);
  map(once, twice);
  const square = space.dot(once, once);
  return Math.abs(space.dot(v, twice) - square) <= 1e-7 * square;
}
