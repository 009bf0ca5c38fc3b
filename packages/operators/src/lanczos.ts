import type { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';

/** Overwrites `image` with Mx for a symmetric M, and gives ⟨x, x⟩ and ⟨x, Mx⟩ over all ranks. */
export type Product = (x: Float64Array, image: Float64Array) => readonly [number, number];

/** A coupling below this share of the first quotient is rounding: the space is exhausted. */
const EXHAUSTED = 1e-10;
const HALVINGS = 60;

/**
 * Lanczos's method. The ends of its tridiagonal matrix's spectrum approach M's from within. They
 * survive the loss of orthogonality, so no basis is kept.
 */
export class Lanczos {
  private readonly diagonal: number[] = [];
  /** Each row's coupling to the one before. */
  private readonly beside: number[] = [];
  /** The next Lanczos vector times its coupling, over `unit` so that its squares stay in range. */
  private x: Float64Array;
  private before: Float64Array;
  private readonly image: Float64Array;
  private lengthBefore = 1;
  private unit = 0;

  constructor(
    space: Space,
    private readonly product: Product,
  ) {
    [this.x, this.before, this.image] = [startOf(space), space.zeros(), space.zeros()];
  }

  get steps(): number {
    return this.diagonal.length;
  }

  get largest(): number {
    return topEigenvalue(this.diagonal, this.beside);
  }

  get least(): number {
    const negated = this.diagonal.map((entry) => -entry);
    return -topEigenvalue(negated, this.beside);
  }

  /** Takes one product. False if there was nothing left to learn. */
  step(): boolean {
    const { x, before, image } = this;
    const [square, form] = this.product(x, image);
    const length = Math.sqrt(square);
    if (!(length > EXHAUSTED)) return false;
    const [quotient, coupling] = [form / square, length * this.unit];
    this.diagonal.push(quotient);
    this.beside.push(coupling);
    this.unit ||= Math.abs(quotient) || 1;
    const scale = 1 / (length * this.unit);
    kernels.combine(scale, image, -coupling / (this.lengthBefore * this.unit), before, before);
    kernels.axpy(-quotient * scale, x, before);
    [this.x, this.before, this.lengthBefore] = [before, x, length];
    return true;
  }
}

/** It depends on global indices alone, so the estimates do not depend on the sharding. */
function startOf(space: Space): Float64Array {
  const x = space.zeros();
  const width = space.complex ? 2 : 1;
  let local = 0;
  for (const [start, end] of space.map.runs) {
    for (let i = start * width; i < end * width; i++)
      x[local++] = ((i * Math.SQRT2 + 0.3) ** 2 % 1) - 0.4;
  }
  return x;
}

/** Of a symmetric tridiagonal matrix, from below, by bisection on whether a shift is definite. */
function topEigenvalue(diagonal: number[], beside: number[]): number {
  if (diagonal.length === 0) return 0;
  let low = Math.max(...diagonal);
  let high = low + 2 * Math.max(...beside);
  for (let halving = 0; halving < HALVINGS && low < high; halving++) {
    const shift = (low + high) / 2;
    let pivot = 1;
    for (let k = 0; k < diagonal.length && pivot > 0; k++)
      pivot = shift - diagonal[k] - beside[k] * (beside[k] / pivot);
    if (pivot > 0) high = shift;
    else low = shift;
  }
  return low;
}
