import { Random } from '@proxfleet/core/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as ops from './internal.js';

const seeds = fc.integer({ min: 1, max: 2 ** 30 });
const vector = (random, length) => Float64Array.from({ length }, () => random.normal());
const shapeOf = (random, axes = 1 + random.integer(3)) =>
  Array.from({ length: axes }, () => 1 + random.integer(5));
const dense = (random, rows, columns) =>
  ops.matrixOperator({
    layout: 'row-major',
    rows,
    columns,
    values: vector(random, rows * columns),
  });

const widthOf = ({ complex }) => (complex ? 2 : 1);

function times(operator, x) {
  const out = new Float64Array(operator.rows * widthOf(operator)).fill(NaN);
  operator.apply(Float64Array.from(x), out);
  return [...out];
}

function expectClose(actual, expected) {
  expect(actual).toEqual(expected.map((value) => expect.closeTo(value, 10)));
}

const blur = (boundary) => (random) => {
  const shape = shapeOf(random);
  const sizes = shapeOf(random, shape.length);
  const length = sizes.reduce((a, b) => a * b);
  return ops.convolution(shape, { shape: sizes, values: vector(random, length) }, boundary);
};

/** With kernels long enough for FFTs to be the cheaper way, or else short. */
const stacked = (boundary, summed) => (random) => {
  const shape = shapeOf(random, 1 + random.integer(2));
  const taps = random.uniform() < 0.5 ? 2 : 12;
  const sizes = [1 + random.integer(3), ...shape.map(() => taps + random.integer(2))];
  const values = vector(
    random,
    sizes.reduce((a, b) => a * b),
  );
  return ops.stackedConvolution(shape, { shape: sizes, values }, { boundary, summed });
};

const sampledRealFourier = (random) => {
  const shape = shapeOf(random);
  const rows = new Float64Array(2).map(() => random.integer(shape.reduce((a, b) => a * b)));
  const axes = random.uniform() < 0.5 ? [0] : undefined;
  return ops.realFourier(shape, { rows, axes, centered: random.uniform() < 0.5 });
};

const shiftedWavelet = (family) => (random) => {
  const shape = shapeOf(random).map((size) => size + random.integer(4));
  const shifts = Int32Array.from(shape, () => random.integer(21) - 10);
  return ops.wavelet(shape, { family, levels: 1 + random.integer(4), shifts });
};

const makers = {
  identity: () => ops.identity(6),
  diagonal: (random) => ops.diagonal(vector(random, 7)),
  restriction: (random) => ops.restriction(5, [4, 0, random.integer(5), 2]),
  gradient: (random) => ops.gradient(shapeOf(random)),
  zeroBlur: blur('zero'),
  periodicBlur: blur('periodic'),
  reflectedBlur: blur('reflect'),
  summedBlurs: stacked('zero', true),
  periodicSummedBlurs: stacked('periodic', true),
  separateBlurs: stacked('reflect', false),
  radon: (random) => ops.radon(shapeOf(random, 2), vector(random, 4), 1 + random.integer(9)),
  fourier: (random) => ops.fourier(shapeOf(random), { centered: random.uniform() < 0.5 }),
  batchedFourier: (random) => ops.fourier(shapeOf(random, 4), { axes: [3, 1] }),
  realFourier: (random) => ops.realFourier(shapeOf(random)),
  sampledRealFourier,
  dct: (random) => ops.dct(shapeOf(random)),
  complexDct: (random) => ops.complexified(ops.dct(shapeOf(random))),
  ...Object.fromEntries(ops.WAVELETS.map((family) => [family, shiftedWavelet(family)])),
  complexWavelet: (random) => ops.complexified(shiftedWavelet('db2')(random)),
  synthesis: (random) =>
    ops.compose(
      ops.restriction(20, [7, 0, random.integer(20)]),
      ops.scaled(3, ops.fourier([4, 5])),
      ops.adjoint(ops.wavelet([4, 5])),
    ),
  twoBases: () => ops.hstack(ops.identity(6), ops.fourier([6]), ops.scaled(2, ops.dct([6]))),
  adjoint: (random) => ops.adjoint(ops.hstack(dense(random, 2, 3), ops.restriction(3, [2, 0]))),
  tallAdjoint: () => ops.adjoint(ops.restriction(3, [2, 0])),
  complexified: (random) => ops.complexified(ops.vstack(dense(random, 2, 3), ops.identity(3))),
  complexSum: () => ops.complexOperator(ops.identity(4), ops.dct([4])),
  scaled: (random) => ops.scaled(-3, ops.gradient(shapeOf(random))),
  sum: (random) => ops.sum(ops.identity(4), ops.diagonal(vector(random, 4)), ops.gradient([4])),
  compose: (random) => ops.compose(dense(random, 3, 12), ops.gradient([2, 3]), dense(random, 6, 5)),
  hstack: (random) => ops.hstack(dense(random, 4, 3), ops.identity(4), dense(random, 4, 2)),
  vstack: () => ops.vstack(ops.gradient([2, 3]), ops.identity(6), ops.restriction(6, [1])),
};

describe.each(Object.entries(makers))('%s', (_, make) => {
  const always = (law) =>
    fc.assert(
      fc.property(seeds, (seed) => law(make(new Random(seed)), new Random(seed + 1))),
      { numRuns: 40 },
    );

  it('has the right adjoint, and a norm within its bound', () => {
    always((operator) => {
      expect(ops.adjointError(operator)).toBeLessThan(1e-13);
      const squared = ops.estimateSquaredNorm(new ops.ShardedOperator(operator));
      expect(Math.sqrt(squared)).toBeLessThanOrEqual((operator.normBound ?? 1e3) * (1 + 1e-12));
    });
  });

  it('has AAᵀ = νI, whole and in blocks, wherever it says so', () => {
    always((whole, random) => {
      const half = (axis) => ops.block(whole, axis, 0, Math.ceil(whole[axis] / 2));
      for (const operator of [whole, half('rows'), half('columns')]) {
        if (operator.rowGram === undefined) continue;
        const y = vector(random, operator.rows * widthOf(operator));
        const expected = [...y].map((value) => operator.rowGram * value);
        expectClose(times(operator, times(ops.adjoint(operator), y)), expected);
      }
    });
  });

  it.each([
    ['rows', ops.vstack],
    ['columns', ops.hstack],
  ])('is its blocks of %s put together', (axis, join) => {
    always((operator, random) => {
      const cut = () => random.integer(operator[axis] + 1);
      const cuts = [0, cut(), cut(), operator[axis]].sort((a, b) => a - b);
      const joined = join(...[0, 1, 2].map((k) => ops.block(operator, axis, cuts[k], cuts[k + 1])));
      const x = vector(random, operator.columns * widthOf(operator));
      expectClose(times(joined, x), times(operator, x));
      expect(ops.adjointError(joined)).toBeLessThan(1e-13);
    });
  });
});

it('carries AAᵀ = νI through combinations, unless a row repeats', () => {
  const sampled = (rows) => ops.compose(ops.restriction(6, rows), makers.twoBases());
  expect(sampled([4, 1]).rowGram).toBe(6);
  expect(sampled([4, 1, 4]).rowGram).toBeUndefined();
  expect(ops.realFourier([8], { rows: Float64Array.of(1, 2, 5) }).rowGram).toBe(0.5);
  expect(ops.complexified(ops.scaled(-3, ops.adjoint(ops.wavelet([9])))).rowGram).toBe(9);
});

it('exposes a wrong adjoint', () => {
  const forward = ops.gradient([9]);
  expect(ops.adjointError({ ...forward, applyAdjoint: forward.apply })).toBeGreaterThan(0.1);
});

it('lays each pixel’s differences side by side', () => {
  expect(times(ops.gradient([2, 2]), [1, 3, 7, 15])).toEqual([6, 2, 12, 0, 0, 8, 0, 0]);
});

it.each([
  ['zero', [12, 123, 234, 340], [12, 23, 34, 40]],
  ['periodic', [412, 123, 234, 341], [12, 23, 34, 41]],
  ['reflect', [112, 123, 234, 344], [12, 23, 34, 44]],
])('convolves with a %s boundary', (boundary, ...expected) => {
  [Float64Array.of(1, 10, 100), Float64Array.of(1, 10)].forEach((values, k) => {
    const operator = ops.convolution([4], { shape: [values.length], values }, boundary);
    expect(times(operator, [1, 2, 3, 4])).toEqual(expected[k]);
  });
});

it('projects on columns at 0 and on rows, bottom first, at a right angle', () => {
  expectClose(times(ops.radon([2, 2], [0, Math.PI / 2], 2), [1, 2, 4, 8]), [5, 10, 12, 3]);
});

it('names shapes that do not fit', () => {
  expect(() => ops.compose(ops.identity(3), ops.gradient([2, 2]))).toThrow('3 × 3 and 8 × 4');
  expect(() => ops.restriction(3, [0, 3])).toThrow('indices[1] is 3');
});
