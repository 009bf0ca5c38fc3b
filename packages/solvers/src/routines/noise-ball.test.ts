import { Random } from '@proxfleet/core/internal';
import { matrixOperator, ShardedOperator } from '@proxfleet/operators/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  grid,
  norm,
  relativeError,
  stored,
  times,
  transposeTimes,
} from '../../../../test/support/lasso.js';
import { NoiseBall } from './noise-ball.js';
import { RowOperator } from './row-operator.js';

function ballOf(A, b, noise, { direct, rowGram }) {
  const local = matrixOperator(stored(A, 'column-major'));
  const facts = { work: 1, rowGram, stored: local.stored };
  const operator = new RowOperator(new ShardedOperator(local), facts);
  const rowSquare = norm(A.flat()) ** 2 / A.length;
  return new NoiseBall({ operator, target: Float64Array.from(b), noise, rowSquare }, direct);
}

it.each([{ rowGram: 4 }, { direct: true }, { direct: false }])(
  'has the closed form with %o',
  (way) => {
    // The set is the disc of radius 1 about the origin in the first two entries.
    const ball = ballOf(
      grid(2, 3, (i, j) => (i === j ? 2 : 0)),
      [0, 0],
      2,
      way,
    );
    const x = new Float64Array(3);
    ball.project(Float64Array.of(3, 4, 7), x);
    expect(relativeError(x, [0.6, 0.8, 7])).toBeLessThan(1e-12);
    ball.project(Float64Array.of(0.3, 0.4, 7), x);
    expect([...x]).toEqual([0.3, 0.4, 7]);
  },
);

// A point of the set is the projection if and only if the move to it is along the inward normal.
it.each([true, false])('meets the conditions of a projection, with direct = %s', (direct) => {
  const draws = [fc.integer({ min: 1000, max: 2 ** 30 }), fc.integer({ min: 1, max: 9 })];
  const shares = fc.constantFrom(0, 1e-3, 0.5, 0.99);
  fc.assert(
    fc.property(...draws, shares, fc.boolean(), (seed, rows, share, repeated) => {
      const random = new Random(seed);
      const A = grid(rows, 14, () => 100 * random.normal());
      if (repeated) A.push(A[0]);
      const [z, inside, x] = [0, 1, 2].map(() => Float64Array.from(A[0], () => random.normal()));
      const b = times(A, inside);
      const residualAt = (point) => times(A, point).map((value, i) => b[i] - value);
      const noise = share * norm(residualAt(z));
      const ball = ballOf(A, b, noise, { direct });
      for (let call = 0; call < (direct ? 1 : 20); call++) ball.project(z, x);
      const move = x.map((value, j) => value - z[j]);
      expect(Math.abs(norm(residualAt(x)) - noise)).toBeLessThan(1e-9 * norm(residualAt(z)));
      const normal = transposeTimes(A, noise > 0 ? residualAt(x) : [...ball.y]);
      const scaled = normal.map((value) => (value * norm(move)) / norm(normal));
      expect(relativeError(scaled, move)).toBeLessThan(1e-7);
    }),
    { numRuns: 40 },
  );
});
