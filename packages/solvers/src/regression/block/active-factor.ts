import { kernels, type Square } from '@proxfleet/kernels/internal';
import type { Column } from './column.js';
import type { GramBlock } from './gram-block.js';

/** The Cholesky factor of a shifted Gram block on the active entries, kept from solve to solve. */
export class ActiveFactor {
  /** The block position of each row of the factor. */
  readonly active: Int32Array;
  private readonly factor: Square;
  /** The block as it was when `active` was last right. */
  private columns: readonly Column[] = [];
  private shifts: Float64Array = new Float64Array(0);
  private ridge = 0;

  constructor(private readonly gram: GramBlock) {
    const { capacity, matrix } = gram;
    this.active = new Int32Array(capacity);
    this.factor = {
      values: new Float64Array(capacity * matrix.stride),
      stride: matrix.stride,
      size: 0,
    };
  }

  get size(): number {
    return this.factor.size;
  }

  /** Makes the entries with a nonzero `weight` the active ones. Light ones go last, being likeliest to leave. */
  fit(weights: Float64Array, shifts: Float64Array, ridge: number): void {
    const { active, factor, gram } = this;
    if (ridge !== this.ridge) factor.size = 0;
    if (this.columns !== gram.columns) {
      const positions = new Map(gram.columns.map(({ id }, position) => [id, position]));
      for (let k = 0; k < factor.size; k++)
        active[k] = positions.get(this.columns[active[k]].id) ?? -1;
    }
    [this.columns, this.shifts, this.ridge] = [gram.columns, shifts, ridge];

    for (let k = this.cheapestCut(weights) - 1; k >= 0; k--)
      if (!weights[active[k]]) this.remove(k);
    const present = new Set(active.subarray(0, factor.size));
    const fresh = Int32Array.from(weights.keys()).filter(
      (j) => weights[j] !== 0 && !present.has(j),
    );
    fresh.sort((a, b) => weights[b] - weights[a] || a - b);
    this.add(fresh);
  }

  add(positions: ArrayLike<number>): void {
    const from = this.factor.size;
    this.active.set(positions, from);
    this.factor.size += positions.length;
    kernels.choleskyExtend(this.factor, from, this.gram.matrix, this.shifts, this.active);
  }

  remove(row: number): void {
    kernels.choleskyRemove(this.factor, row);
    this.active.copyWithin(row, row + 1, this.factor.size--);
  }

  /** Solves in place, for a vector in the order of `active`. */
  solve(vector: Float64Array): void {
    kernels.choleskySolve(this.factor, vector);
  }

  /** Cuts the factor where redoing its tail costs less than rotating the leavers out of it. */
  private cheapestCut(weights: Float64Array): number {
    const { size } = this.factor;
    let [cut, least, rotations] = [size, Infinity, 0];
    for (let k = 0; k <= size; k++) {
      if (k < size && weights[this.active[k]]) continue;
      // In multiplications at the speed of a factorisation, which is some twenty times a rotation's.
      const cost = rotations + (size ** 3 - k ** 3) / 6;
      if (cost < least) [cut, least] = [k, cost];
      rotations += 10 * (size ** 2 - k ** 2);
    }
    return (this.factor.size = cut);
  }
}
