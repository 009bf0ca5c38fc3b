import { asComplex, coilMaps, phantom } from '@proxfleet/operators/internal';
import { describe, expect, it } from 'vitest';
import { encodedPeak, encodingsOf } from '../encoding.js';
import { encodedSpectrum } from '../preconditioner.js';
import {
  advance,
  begin,
  cartesianScan,
  centredMask,
  coilImages,
  error,
  norm,
  reconstruct,
  square,
  times,
  volumeOf,
} from '../scans.fixture.js';

const ID = 'split-bregman-sense';

function lineScan(n, coils, cropped = false) {
  const keeps = (p) => {
    const kappa = Math.min(p, n - p);
    return (
      kappa <= n / 32 || ((37 * p * p + 11 * p) % 101) / 101 < 0.8 * (1 - (2 * kappa) / n) ** 2
    );
  };
  const at = (index) => (2 * index - n + 1) / (n - 1);
  const inside = square(n, (i, j) => Number((at(j) / 0.75) ** 2 + (at(i) / 0.95) ** 2 <= 1));
  const maps = coilMaps([n, n], coils).map((it, k) =>
    cropped ? it * inside[(k >> 1) % (n * n)] : it,
  );
  const truth = asComplex(phantom([n, n]));
  return {
    truth,
    data: { ...cartesianScan(n, coilImages(maps, truth), centredMask(n, keeps)), maps },
  };
}

describe('the circulant preconditioner', () => {
  const mask = centredMask(8, (p, q) => (3 * p + q * q) % 5 < 2);
  const wave = (p, q) =>
    square(8, (i, j) => [Math.cos, Math.sin].map((f) => f((Math.PI * (p * i + q * j)) / 4)));

  it('is the diagonal of the normal matrix in k-space, not its mirror image', () => {
    const maps = coilImages(coilMaps([8, 8], 3), wave(1, 0));
    const [encoding] = encodingsOf(volumeOf({ ...cartesianScan(8, maps, mask), maps }));
    const diagonal = encodedSpectrum(encoding);
    const direct = square(
      8,
      (p, q) => norm(cartesianScan(8, coilImages(maps, wave(p, q)), mask).samples) ** 2 / 64,
    );
    expect(error(diagonal, direct)).toBeLessThan(1e-12);
    expect(diagonal[0]).toBeCloseTo(0.349055, 6);
    expect(diagonal[10]).toBeCloseTo(0.517089, 6);
    expect(diagonal.reduce((sum, it) => sum + it)).toBeCloseTo(26, 10);
  });

  it('is the exact inverse for one even coil', () => {
    const data = cartesianScan(8, asComplex(phantom([8, 8])), mask);
    const [exact, plain] = ['circulant', 'none'].map((preconditioner) =>
      reconstruct(data, ID, { preconditioner, steps: 10 }),
    );
    expect(exact.innerSteps).toBe(10);
    expect(plain.innerSteps).toBeGreaterThan(30);
    expect(error(exact.image, plain.image)).toBeLessThan(0.02);
  });
});

describe('with a weight', () => {
  const { data } = lineScan(16, 4);
  const volume = volumeOf(data);
  const peak = encodedPeak(volume, encodingsOf(volume));
  const weighted = { ...data, lambda: 1 / (100 * volume.peak) };
  /** A cone solver's, for J + 50‖Ex − y‖². */
  const gap = ({ objective }) => (100 * objective) / 42.65455 - 1;

  it.each(['none', 'jacobi', 'circulant'])('reaches the optimum under %s', (preconditioner) => {
    const options = { preconditioner, differences: 40 * peak, wavelets: 10 * peak };
    const { iteration } = begin(weighted, ID, options);
    expect(Math.abs(gap(advance(iteration, 1000).assess()))).toBeLessThan(5e-5);
  });

  it.each([1e-3, 1, 1e4])('certifies no poor point with its parameters times %d', (factor) => {
    const options = { differences: 40 * factor, wavelets: 10 * factor };
    const result = reconstruct(weighted, ID, options, { tolerance: 1e-3, maxIterations: 1000 });
    expect(result.status).toBe(factor === 1 ? 'converged' : 'iteration-limit');
    expect(gap(result) < 1e-3).toBe(factor === 1);
  });
});

describe("the paper's Figure 5", () => {
  const { data, truth } = lineScan(128, 12, true);

  it.each([
    { mu: 10, gamma: 10, counts: [255, 254, 54], expected: 0.134 },
    { mu: 100, gamma: 10, counts: [156, 151, 80], expected: 0.028 },
    { mu: 10, gamma: 40, counts: [149, 148, 41], expected: 0.181 },
  ])('takes $counts CG steps', ({ mu, gamma, counts, expected }) => {
    const results = ['none', 'jacobi', 'circulant'].map((preconditioner) =>
      reconstruct(data, ID, { preconditioner, steps: 20, data: mu, wavelets: gamma }),
    );
    const errors = results.map(({ image }) => error(image, truth));
    results.forEach(({ innerSteps }, k) =>
      expect(Math.abs(innerSteps / counts[k] - 1)).toBeLessThan(0.1),
    );
    expect(Math.max(...errors) / Math.min(...errors)).toBeLessThan(1.01);
    expect(errors[2]).toBeCloseTo(expected, 2);
  });

  it('does not depend on units', () => {
    const [small, large] = [1e-6, 1e6].map((factor) =>
      reconstruct({ ...data, samples: times(factor, data.samples) }, ID, { steps: 20 }),
    );
    expect(small.innerSteps).toBe(large.innerSteps);
    expect(error(times(1e12, small.image), large.image)).toBeLessThan(1e-9);
  });

  it('goes on to fit the data', () => {
    const { iteration, conclude } = begin(data, ID, { steps: 300 });
    expect(error(advance(iteration, 100).solution(), truth)).toBeLessThan(0.01);
    const { details } = conclude(advance(iteration, 200).solution());
    expect(details.misfit / norm(data.samples)).toBeLessThan(1e-3);
  });

  it('stops at the first point that fits to a given noise level', () => {
    const noise = 0.01;
    const allowed = noise * Math.sqrt(data.samples.length / 2);
    const { status, iterations, details } = reconstruct({ ...data, noise }, ID);
    expect(status).toBe('completed');
    expect(details.misfit).toBeLessThanOrEqual(allowed);
    expect(reconstruct(data, ID, { steps: iterations - 1 }).details.misfit).toBeGreaterThan(
      allowed,
    );
  });
});
