import { Random } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { adjointError } from '../adjoint-test.js';
import { fourier } from '../fourier.js';
import { circulant } from './circulant.js';
import { cyclicDifferences, differenceSpectrum } from './cyclic-differences.js';
import { poissonDiscMask, radialMask } from './masks.js';
import { nufft } from './nufft.js';
import { phantom } from './phantom.js';
import { boxPlaces, entriesIn, stridesOf } from './places.js';
import { toeplitz } from './toeplitz.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const distance = (x, y) => Math.hypot(...x.map((value, k) => value - y[k])) / Math.hypot(...y);

function product(apply, x, entries = x.length / 2) {
  const out = new Float64Array(2 * entries);
  apply(x, out);
  return out;
}

/** Checks a law on random shapes, with an image and nine scattered samples. */
function forScans(law) {
  const shapes = fc.array(fc.integer({ min: 2, max: 7 }), { minLength: 2, maxLength: 3 });
  const property = fc.property(shapes, fc.integer({ min: 1, max: 2 ** 30 }), (shape, seed) => {
    const random = new Random(seed);
    const x = new Float64Array(2 * entriesIn(shape)).map(() => random.normal());
    const trajectory = new Float64Array(9 * shape.length).map(
      (_, k) => (random.uniform() - 0.5) * shape[k % shape.length],
    );
    law({ shape, x, trajectory, weights: new Float64Array(9).map(() => random.uniform()) });
  });
  fc.assert(property, { numRuns: 20 });
}

it('grids to within 1e-8 of the direct sum', () =>
  forScans(({ shape, x, trajectory }) => {
    const [pixels, strides] = [entriesIn(shape), stridesOf(shape)];
    const direct = new Float64Array(18);
    for (let s = 0; s < 9; s++) {
      for (let r = 0; r < pixels; r++) {
        const places = shape.map((n, axis) => ((Math.floor(r / strides[axis]) % n) - (n >> 1)) / n);
        const turns = sum(places.map((it, axis) => it * trajectory[s * shape.length + axis]));
        const [cos, sin] = [Math.cos, Math.sin].map((f) => f(-2 * Math.PI * turns) / pixels ** 0.5);
        direct[2 * s] += cos * x[2 * r] - sin * x[2 * r + 1];
        direct[2 * s + 1] += cos * x[2 * r + 1] + sin * x[2 * r];
      }
    }
    const transform = nufft(shape, trajectory);
    expect(distance(product(transform.apply, x, 9), direct)).toBeLessThan(1e-8);
    expect(adjointError(transform)).toBeLessThan(1e-12);
  }));

it('has a Toeplitz form that equals the two griddings, and the diagonal of that in k-space', () =>
  forScans(({ shape, x, trajectory, weights }) => {
    const transform = nufft(shape, trajectory);
    const { normal, spectrum } = toeplitz(shape, trajectory, transform, weights);
    const samples = product(transform.apply, x, 9);
    kernels.weighImages(weights, samples);
    const gridded = product(transform.applyAdjoint, samples, x.length / 2);
    expect(distance(product(normal, x), gridded)).toBeLessThan(1e-7);
    const diagonal = spectrum.map((_, p) => {
      const wave = product(
        fourier(shape).applyAdjoint,
        x.map((_, k) => Number(k === 2 * p)),
      );
      return kernels.dot(wave, product(normal, wave));
    });
    expect(distance(spectrum, diagonal)).toBeLessThan(1e-12);
  }));

it('gives each of two samples on every cell half a cell', () => {
  const twice = Float64Array.from({ length: 4 * 48 }, (_, k) => (k % 2 ? (k >> 2) % 8 : k >> 5));
  for (const share of nufft([6, 8], twice).densityWeights()) expect(share).toBeCloseTo(0.5, 2);
});

it('has differences whose square is their spectrum', () =>
  forScans(({ shape, x }) => {
    const D = cyclicDifferences(shape);
    const squared = product(D.applyAdjoint, product(D.apply, x, D.rows), D.columns);
    expect(distance(product(circulant(shape, differenceSpectrum(shape)), x), squared)).toBeLessThan(
      1e-12,
    );
    expect(adjointError(D)).toBeLessThan(1e-12);
  }));

it('draws the phantom and the rays of a NumPy check', () => {
  expect(sum(phantom([128, 128]))).toBeCloseTo(1992.5, 6);
  expect(sum(phantom([256, 256]))).toBeCloseTo(8044, 6);
  expect([18, 12].map((rays) => sum(radialMask([128, 128], rays)))).toEqual([2201, 1489]);
});

it.each([1, 1.5, 4, 8])(
  'finds a Poisson disc with a full centre that accelerates by %d',
  (factor) => {
    const mask = poissonDiscMask([90, 115], factor, 16);
    expect(Math.abs((factor * sum(mask)) / mask.length - 1)).toBeLessThan(0.02);
    expect(boxPlaces([16, 16], [90, 115]).every((place) => mask[place])).toBe(true);
  },
);
