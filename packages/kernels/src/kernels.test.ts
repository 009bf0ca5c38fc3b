import { Random } from '@proxfleet/core/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { need } from '../../../test/support/requirements.js';
import { availableBackends, kernelsOf } from './backend.js';
import { randomLines, vector } from './calls.fixture.js';
import { twin } from './twin.js';

const families = import.meta.glob('./*.fixture.ts', { eager: true, import: 'calls' });
const calls = Object.assign({}, ...Object.values(families));
const seeds = fc.integer({ min: 1, max: 2 ** 30 });
const arraysIn = (value) =>
  ArrayBuffer.isView(value)
    ? [value]
    : value && typeof value === 'object'
      ? Object.values(value).flatMap(arraysIn)
      : [];

function expectClose(actual, expected, tolerance = 1e-10) {
  expect(actual.length).toBe(expected.length);
  const scale = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  const error = expected.reduce((most, value, i) => Math.max(most, Math.abs(value - actual[i])), 0);
  expect(error).toBeLessThanOrEqual(tolerance * scale);
}

it('has built the native addon', (context) => {
  need(context, availableBackends().length > 1, 'A C++ compiler');
  expect(availableBackends()).toContain('native');
});

describe.each(availableBackends())('%s', (level) => {
  const kernels = kernelsOf(level);

  if (level !== 'typescript') {
    it.each(Object.keys(calls))('%s matches its twin', (name) => {
      expect(kernels[name]).not.toBe(twin[name]);
      fc.assert(
        fc.property(seeds, (seed) => {
          const [native, plain] = [calls[name](new Random(seed)), calls[name](new Random(seed))];
          expectClose([kernels[name](...native) ?? 0], [twin[name](...plain) ?? 0]);
          const expected = arraysIn(plain);
          arraysIn(native).forEach((array, k) => expectClose(array, expected[k]));
        }),
        { numRuns: 60 },
      );
    });
  }

  it('refuses wrong lengths and indices', () => {
    const [two, three] = [new Float64Array(2).fill(1), new Float64Array(3).fill(1)];
    const dense = { count: 2, length: 3, values: new Float64Array(6), offset: 0, stride: 3 };
    const sparse = {
      count: 2,
      length: 3,
      values: two,
      indices: Int32Array.of(0, 2),
      starts: Uint32Array.of(0, 1),
      ends: Uint32Array.of(1, 2),
      first: 0,
    };
    const square = { values: Float64Array.of(1, 0, 0, 1), stride: 2, size: 2 };
    const shelf = (cursor) => ({
      values: new Float32Array(3),
      indices: new Int32Array(3),
      cursors: Uint32Array.of(cursor),
      first: 0,
    });
    const penalty = { l1: 0, ridge: 0, positive: false };
    const [both, beyond] = [Int32Array.of(0, 1), Int32Array.of(0, 2)];
    for (const lines of [dense, sparse]) kernels.dotLines(lines, three, two.slice());
    const wrong = [
      () => kernels.dot(two, three),
      () => kernels.combine(1, two, 1, two, three),
      () => kernels.dotLines(dense, two, two.slice()),
      () => kernels.dotLines({ ...dense, offset: 1 }, three, two.slice()),
      () => kernels.dotLines({ ...dense, stride: -3 }, three, two.slice()),
      () => kernels.dotLines(dense, three, two.slice(), beyond),
      () => kernels.dotLines({ ...sparse, indices: Int32Array.of(0, 3) }, three, two.slice()),
      () => kernels.addLines({ ...sparse, indices: Int32Array.of(-1, 0) }, two, three.slice()),
      () => kernels.addLines({ ...sparse, ends: Uint32Array.of(1, 3) }, two, three.slice()),
      () => kernels.addLines({ ...sparse, first: 1 }, two, three.slice()),
      () => kernels.gramRows(dense, false, both, {}, 0, 2, three.slice(), 2),
      () => kernels.gramRows(sparse, false, beyond, {}, 0, 2, new Float64Array(4), 2),
      () => kernels.gramRows(dense, false, both, { mask: two }, 0, 2, new Float64Array(4), 2),
      () => kernels.copyColumns(dense, true, Int32Array.of(3), {}, shelf(0)),
      () => kernels.copyColumns(dense, false, Int32Array.of(1), {}, shelf(1)),
      () => kernels.copyColumns(sparse, false, Int32Array.of(1), {}, shelf(3)),
      () => kernels.copyColumns(sparse, false, Int32Array.of(1), { mask: three }, shelf(3)),
      () => kernels.keepRows(square, beyond),
      () => kernels.choleskySolve({ ...square, size: 3 }, three.slice()),
      () => kernels.choleskyRemove(square, 2),
      () => kernels.choleskyExtend(structuredClone(square), 0, square, two, beyond),
      () => kernels.sweepGram(square, two, penalty, beyond, two.slice(), two.slice()),
      () =>
        kernels.sweepColumns(
          dense,
          beyond,
          {},
          two,
          two,
          penalty,
          undefined,
          two.slice(),
          three.slice(),
        ),
      () =>
        kernels.transposeSparse(sparse, new Uint32Array(4), new Int32Array(1), new Float64Array(1)),
    ];
    for (const call of wrong) expect(call, String(call)).toThrow(RangeError);
  });

  it('adds float32 entries in float64', () => {
    const lines = {
      count: 1,
      length: 5,
      values: Float32Array.of(16777216, 1, 1, 1, 1),
      offset: 0,
      stride: 5,
    };
    const out = new Float64Array(1);
    kernels.dotLines(lines, new Float64Array(5).fill(1), out);
    expect(out[0]).toBe(16777220);
  });

  it('gives Gram entries to six digits of the norms in single precision', () => {
    fc.assert(
      fc.property(seeds, (seed) => {
        const [single, double] = [0, 1].map(() => calls.gramRows(new Random(seed)));
        kernels.gramRows(...single, true);
        twin.gramRows(...double);
        expectClose(single[6], double[6], 1e-6);
      }),
      { numRuns: 30 },
    );
  });

  it.each([1, 1e-100, 1e100])('bounds the error of a sketched product, in units of %s', (unit) => {
    fc.assert(
      fc.property(seeds, (seed) => {
        const random = new Random(seed);
        const length = 1 + random.integer(1200);
        const v = vector(random, length).map((value) => value * unit);
        // The worst lines: every entry all but half a step off, or as large as can be, in v's direction.
        const values = Float64Array.from([
          ...v.map((value, i) => (i === 0 ? 127 : 0.499 * Math.sign(value))),
          ...v.map(Math.sign),
          ...vector(random, length),
        ]);
        const lines = { count: 3, length, values, offset: 0, stride: length };
        const codes = new Int8Array(values.length);
        const [steps, rough, exact] = [0, 1, 2].map(() => new Float64Array(3));
        kernels.sketchLines(lines, codes, steps);
        const perStep = kernels.dotSketch(steps, v, codes, rough);
        twin.dotLines(lines, v, exact);
        const shares = exact.map((value, k) => Math.abs(value - rough[k]) / (perStep * steps[k]));
        expect(Math.max(...shares)).toBeLessThanOrEqual(1);
        if (length > 100) expect(shares[0]).toBeGreaterThan(0.9);
      }),
      { numRuns: 30 },
    );
  });

  it('gives a Gram entry the same bits however the rows are split', () => {
    fc.assert(
      fc.property(seeds, (seed) => {
        const random = new Random(seed);
        const lines = randomLines(random, 40, 450);
        const select = Int32Array.from({ length: 40 }, (_, k) => k);
        const adjustment = { means: vector(random, 40), scales: vector(random, 40) };
        const [whole, pieces] = [new Float64Array(1600), new Float64Array(1600)];
        const cut = random.integer(40);
        kernels.gramRows(lines, false, select, adjustment, 0, 40, whole, 40);
        kernels.gramRows(lines, false, select, adjustment, 0, cut, pieces, 40);
        kernels.gramRows(lines, false, select, adjustment, cut, 40, pieces.subarray(40 * cut), 40);
        expect(pieces).toEqual(whole);
      }),
      { numRuns: 12 },
    );
  });

  it('solves with a factor that has lost a row', () => {
    fc.assert(
      fc.property(seeds, (seed) => {
        const random = new Random(seed);
        const [factor, , matrix, shifts, select] = calls.choleskyExtend(random);
        kernels.choleskyExtend(factor, 0, matrix, shifts, select);
        const gone = random.integer(factor.size);
        kernels.choleskyRemove(factor, gone);
        const kept = [...select].filter((_, k) => k !== gone);
        const x = vector(random, kept.length);
        const image = Float64Array.from(kept, (i, row) =>
          kept.reduce(
            (sum, j, k) => sum + matrix.values[i * matrix.stride + j] * x[k],
            shifts[i] * x[row],
          ),
        );
        kernels.choleskySolve({ ...factor, size: kept.length }, image);
        expectClose(image, x);
      }),
      { numRuns: 30 },
    );
  });
});
