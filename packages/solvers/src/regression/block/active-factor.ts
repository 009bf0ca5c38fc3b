import { kernels } from '@proxfleet/kernels/internal';
import type { GramBlock } from './gram-block.js';
import type { Block } from './roster.js';
import { emptySquare, fits, roomier } from './square-room.js';

/** The Cholesky factor of a shifted Gram block on the active entries, kept from solve to solve. */
export class ActiveFactor {
  /** The block position of each row of the factor. */
  readonly active: Int32Array;
  private factor = emptySquare();
  /** The block as it was when `active` was last right. */
  private columns: Block = new Int32Array(0);
  private shifts: Float64Array = new Float64Array(0);
  private ridge = 0;

  constructor(private readonly gram: GramBlock) {
    this.active = new Int32Array(gram.capacity);
  }

  get size(): number {
    return this.factor.size;
  }

  /** Makes the entries with a nonzero `weight` the active ones. Light ones go last, being likeliest to leave. */
  fit(weights: Float64Array, shifts: Float64Array, ridge: number): void {
    const { active, factor, gram } = this;
    if (ridge !== this.ridge) factor.size = 0;
    if (this.columns !== gram.columns) {
      const positions = new Int32Array(gram.roster.size).fill(-1);
      for (let k = 0; k < gram.columns.length; k++) positions[gram.columns[k]] = k;
      for (let k = 0; k < factor.size; k++) active[k] = positions[this.columns[active[k]]];
    }
    [this.columns, this.shifts, this.ridge] = [gram.columns, shifts, ridge];

    for (let k = this.cheapestCut(weights) - 1; k >= 0; k--)
      if (!weights[active[k]]) this.remove(k);
    const absent = weights.slice();
    for (let k = 0; k < factor.size; k++) absent[active[k]] = 0;
    const found = new Int32Array(absent.length);
    const fresh = found.subarray(0, kernels.findNonzeros(absent, found));
    fresh.sort((a, b) => weights[b] - weights[a] || a - b);
    this.add(fresh);
  }

  add(positions: ArrayLike<number>): void {
    const from = this.factor.size;
    const size = from + positions.length;
    if (!fits(this.factor, size)) {
      const allocate = (length: number) => new Float64Array(length);
      this.factor = roomier(this.factor, { size, most: this.gram.capacity }, allocate);
    }
    this.active.set(positions, from);
    this.factor.size = size;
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
