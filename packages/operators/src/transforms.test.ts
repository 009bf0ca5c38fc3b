import { execFileSync } from 'node:child_process';
import { Random } from '@proxfleet/core/internal';
import { expect, it } from 'vitest';
import { python } from '../../../test/support/requirements.js';
import * as ops from './internal.js';

const random = new Random(7);
const vector = (length) => Float64Array.from({ length }, () => random.normal());
const entriesOf = (shape) => shape.reduce((a, b) => a * b);
const widthOf = ({ complex }) => (complex ? 2 : 1);

function times(operator, x) {
  const out = new Float64Array(operator.rows * widthOf(operator)).fill(NaN);
  operator.apply(x, out);
  return out;
}

const distance = (a, b) => b.reduce((most, value, i) => Math.max(most, Math.abs(value - a[i])), 0);

const EVALUATE = `
import json, sys
import numpy as np
from scipy import fft, ndimage
def evaluate(formula, x, shape, paired, k=(), sizes=(0,)):
    x = np.array(x, float).view(complex if paired else float).reshape(shape)
    y = eval(formula, {**globals(), 'x': x, 'k': np.reshape(k, sizes)})
    return np.ravel(y).view(float).tolist()
print(json.dumps([evaluate(**case) for case in json.load(sys.stdin)]))`;

const MODES = { zero: 'constant', periodic: 'wrap', reflect: 'reflect' };

function blurs(boundary, shape, sizes) {
  const convolved = (image, kernel) =>
    `ndimage.convolve(${image}, ${kernel}, mode='${MODES[boundary]}')`;
  const [k, planes] = [vector(3 * entriesOf(sizes)), [3, ...shape]];
  const first = { shape: sizes, values: k.subarray(0, k.length / 3) };
  const stack = { shape: [3, ...sizes], values: k };
  const stacked = (summed) => ops.stackedConvolution(shape, stack, { boundary, summed });
  return [
    [ops.convolution(shape, first, boundary), shape, convolved('x', 'k[0]')],
    [stacked(true), planes, `sum(${convolved('p', 'h')} for p, h in zip(x, k))`],
    [stacked(false), shape, `[${convolved('x', 'h')} for h in k]`],
  ].map((entry) => [...entry, { k: [...k], sizes: stack.shape }]);
}

it('agrees with SciPy', (context) => {
  const [coils, volume] = [
    [2, 46, 91],
    [5, 6, 17],
  ];
  const centered = "fft.fftshift(fft.fft2(fft.ifftshift(x, (1, 2)), norm='ortho'), (1, 2))";
  const rows = Float64Array.of(9, 0, 300);
  const cases = [
    [ops.fourier(volume), volume, "fft.fftn(x, norm='ortho')"],
    [ops.fourier(volume, { axes: [0] }), volume, "fft.fft(x, axis=0, norm='ortho')"],
    [ops.fourier(coils, { axes: [1, 2], centered: true }), coils, centered],
    [ops.realFourier(volume, { rows }), volume, "fft.fftn(x, norm='ortho').flat[[9, 0, 300]]"],
    [ops.dct(volume), volume, "fft.dctn(x, norm='ortho')"],
    [
      ops.adjoint(ops.dct(coils, { axes: [1, 2] })),
      coils,
      "fft.idctn(x, axes=(1, 2), norm='ortho')",
    ],
    [ops.complexified(ops.dct(volume)), volume, "fft.dctn(x, norm='ortho')"],
    ...Object.keys(MODES).flatMap((boundary) => [
      ...blurs(boundary, [9, 8], [3, 2]),
      ...blurs(boundary, [37, 12], [9, 12]),
      ...blurs(boundary, [50], [47]),
      ...blurs(boundary, [6, 5, 7], [4, 5, 6]),
    ]),
  ];
  const inputs = cases.map(([operator, shape, formula, kernel]) => {
    const x = [...vector(operator.columns * widthOf(operator))];
    return { formula, x, shape, paired: Boolean(operator.complex), ...kernel };
  });
  const printed = execFileSync(python(context, 'scipy'), ['-c', EVALUATE], {
    input: JSON.stringify(inputs),
    maxBuffer: 1 << 24,
  });
  JSON.parse(printed).forEach((expected, k) => {
    const { x, shape, formula } = inputs[k];
    const found = times(cases[k][0], Float64Array.from(x));
    expect(found.length).toBe(expected.length);
    expect(distance(found, expected), `${formula} on ${shape}`).toBeLessThan(1e-12);
  });
});

it('spends no more on a kernel for its being large', () => {
  const workAt = (side) =>
    ops.convolution([64, 64], { shape: [side, side], values: vector(side ** 2) }, 'periodic').work;
  expect(workAt(3)).toBeLessThan(workAt(15));
  expect(workAt(63)).toBe(workAt(15));
});

it('carries the last entry of an odd length into the coarse band', () => {
  const options = { family: 'haar', levels: 2 };
  const found = times(ops.wavelet([5], options), Float64Array.of(1, 3, 9, 5, 7));
  expect(distance(found, [9, 7, -5, -Math.SQRT2, 2 * Math.SQRT2])).toBeLessThan(1e-14);
  expect(ops.coarseShape([5], options)).toEqual([2]);
});

it.each([
  ['haar', 1],
  ['db2', 2],
  ['db4', 4],
])('%s has no details in polynomials of degree below %d, and has in the next', (family, degree) => {
  const largestDetail = (power) => {
    const x = Float64Array.from({ length: 32 }, (_, j) => (j / 8 - 1) ** power);
    // The last ones straddle the wrap.
    const details = times(ops.wavelet([32], { family, levels: 1 }), x).subarray(16, 29);
    return Math.max(...details.map(Math.abs));
  };
  for (let power = 0; power < degree; power++) expect(largestDetail(power)).toBeLessThan(1e-13);
  expect(largestDetail(degree)).toBeGreaterThan(1e-4);
});

it('puts a constant image in the coarse corner of each item of a batch', () => {
  const [shape, options] = [[2, 32, 16], { axes: [1, 2] }];
  expect(ops.coarseShape(shape, options)).toEqual([2, 8, 4]);
  const found = times(ops.wavelet(shape, options), new Float64Array(1024).fill(1));
  const expected = found.map((_, i) => ((i >> 4) % 32 < 8 && i % 16 < 4 ? 4 : 0));
  expect(distance(found, expected)).toBeLessThan(1e-14);
});

it('rolls a complex image by the shifts that it holds at each product', () => {
  const [shifts, x] = [new Int32Array(2), vector(2 * 7 * 10)];
  const transform = ops.complexified(ops.wavelet([7, 10], { levels: 2, shifts }));
  const rolled = x.map((_, i) => x[20 * ((Math.floor(i / 20) + 4) % 7) + ((i + 2) % 20)]);
  const expected = times(transform, rolled);
  shifts.set([3, -1]);
  expect(distance(times(transform, x), expected)).toBeLessThan(1e-14);
});

it('takes an empty batch, as a rank may hold', () => {
  const [shape, axes] = [
    [0, 200, 3],
    [1, 2],
  ];
  for (const make of [ops.fourier, ops.dct, ops.wavelet])
    expect(times(make(shape, { axes }), new Float64Array(0))).toHaveLength(0);
});
