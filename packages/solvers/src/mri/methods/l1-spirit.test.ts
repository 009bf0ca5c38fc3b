import { poissonDisc } from '@proxfleet/operators/internal';
import { expect, it } from 'vitest';
import {
  advance,
  begin,
  cartesianScan,
  error,
  reconstruct,
  spiritPhantom,
} from '../scans.fixture.js';

const { images, calibration } = spiritPhantom(64);
const mask = poissonDisc([64, 64], 1.2, 16);
const data = { ...cartesianScan(64, images, mask), calibration };
const HAAR = { wavelet: 'haar', levels: 3 };

/** A checkpoint holds each coil's image, and then its next one. */
function imagesAfter(steps, options, lambda?) {
  const { iteration } = begin({ ...data, lambda }, 'l1-spirit', { ...HAAR, ...options });
  return advance(iteration, steps)
    .save()
    .vectors.filter((_, k) => (k >> 13) % 2 === 0);
}

it('has the Poisson disc of a NumPy check', () => {
  expect(data.pattern.places).toHaveLength(769);
  expect([...data.pattern.places.filter((place) => place < 64)]).toEqual([
    0, 6, 13, 17, 22, 26, 33, 48,
  ]);
  expect(error(imagesAfter(0, {}), images)).toBeCloseTo(0.1766, 4);
});

it.each([
  { options: {}, expected: 0.02626 },
  { options: { consistency: 'plain' }, expected: 0.04536 },
  { options: {}, lambda: 0, expected: 0.05162 },
  { options: { beta: 0 }, expected: 0.13502 },
])('errs by $expected after 100 steps, and keeps the samples', ({ options, lambda, expected }) => {
  const found = imagesAfter(100, options, lambda);
  expect(Math.abs(error(found, images) / expected - 1)).toBeLessThan(0.01);
  expect(error(cartesianScan(64, found, mask).samples, data.samples)).toBeLessThan(1e-12);
});

it('stays near the truth when damped, with no threshold to hold it', () => {
  expect(error(imagesAfter(2000, {}, 0), images)).toBeLessThan(0.06);
});

it('reports the residual of the point that it gives', () => {
  const result = reconstruct(data, 'l1-spirit', HAAR, { tolerance: 1e-3 });
  expect(result).toMatchObject({ status: 'converged', objective: null, complex: false });
  const [point, next] = [0, 1].map((more) => imagesAfter(result.iterations + more, {}));
  expect(result.certificate.value).toBeCloseTo(error(next, point), 10);
});
