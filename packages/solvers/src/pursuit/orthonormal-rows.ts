import { kernels } from '@proxfleet/kernels/internal';
import { matrixOperator, ShardedOperator } from '@proxfleet/operators/internal';
import { interrupted } from '../driver/verdict.js';
import { worthFactoring } from '../routines/noise-ball.js';
import { RowOperator } from '../routines/row-operator.js';
import { Constraint } from './constraint.js';

/** A row whose part outside the span of the others is below this share of it is dropped. */
const DEPENDENT = 1e-10;
/** Squared. With parts this small, A·D·Aᵀ has too few digits left for the range of D. */
const NEARLY_DEPENDENT = 1e-5;
/** Limits on the multiplications and on the entries of the dense copy. */
const [MAX_WORK, MAX_ENTRIES] = [4e9, 2 ** 25];

/** Whether these are real equations that need orthonormal rows, and are small enough. Collective. */
export function needsOrthonormalRows(constraint: Constraint): boolean {
  const { operator, noise } = constraint;
  const { domain, range, rowGram } = operator;
  const entries = range.dimension * domain.dimension;
  const work = entries * Math.min(range.dimension, domain.dimension);
  if (noise > 0 || rowGram || domain.complex || !domain.sharded) return false;
  if (entries > MAX_ENTRIES || work > MAX_WORK || !worthFactoring(operator)) return false;
  return constraint.ball.weakestPivot < NEARLY_DEPENDENT;
}

/**
 * The same equations with nearly orthonormal rows, by Gram–Schmidt with pivoting on a dense copy of
 * [A b]. `leftover` is the share of b that the dropped rows could not account for. Collective.
 */
export function withOrthonormalRows({ operator, target }: Constraint): {
  constraint: Constraint;
  leftover: number;
} {
  const { domain, range, comm } = operator;
  const { length } = domain;
  const values = new Float64Array(range.length * length);
  const [b, unit] = [target.slice(), range.zeros()];
  const rows = Array.from(b, (_, i) => values.subarray(i * length, (i + 1) * length));
  const divide = (i: number, norm: number) => {
    kernels.combine(1 / norm, rows[i], 0, rows[i], rows[i]);
    b[i] /= norm;
  };
  rows.forEach((row, i) => {
    unit.fill(0)[i] = 1;
    operator.applyAdjoint(unit, row);
    divide(i, domain.norm(row) || Infinity);
  });
  const size = range.norm(b);
  const sums = (from: number, term: (row: Float64Array) => number) => {
    const partial = Float64Array.from(rows.slice(from), term);
    domain.complete(partial);
    return partial;
  };

  let rank = 0;
  for (; rank < rows.length && !interrupted(comm); rank++) {
    const squares = sums(rank, (row) => kernels.dot(row, row));
    const best = squares.reduce((at, square, k) => (square > squares[at] ? k : at), 0);
    if (!(squares[best] > DEPENDENT ** 2)) break;
    const [pivot, moved] = [rows[rank], rows[rank].slice()];
    pivot.set(rows[rank + best]);
    if (best > 0) rows[rank + best].set(moved);
    [b[rank], b[rank + best]] = [b[rank + best], b[rank]];
    divide(rank, Math.sqrt(squares[best]));
    sums(rank + 1, (row) => kernels.dot(row, pivot)).forEach((share, k) => {
      kernels.axpy(-share, pivot, rows[rank + 1 + k]);
      b[rank + 1 + k] -= share * b[rank];
    });
  }

  const shape = { layout: 'row-major', rows: rank, columns: length } as const;
  const local = matrixOperator({ ...shape, values: values.subarray(0, rank * length) });
  const whole = new ShardedOperator(local, { comm, axis: 'columns', shard: domain.map });
  const reduced = new RowOperator(whole, { work: rank * domain.dimension, stored: local.stored });
  const rest = b.subarray(rank);
  return {
    constraint: new Constraint(reduced, { target: b.slice(0, rank), noise: 0 }),
    leftover: Math.sqrt(kernels.dot(rest, rest)) / size,
  };
}
