import { asComplex, phantom, radialMask } from '@proxfleet/operators/internal';
import { describe, expect, it } from 'vitest';
import { EdgeFilter } from '../edge-filter.js';
import {
  advance,
  begin,
  cartesianScan,
  error,
  norm,
  reconstruct,
  square,
  times,
} from '../scans.fixture.js';

describe('the backward step', () => {
  const filter = new EdgeFilter([12, 12]);
  const v = asComplex(square(12, (i, j) => Math.sin(i * j + i) / 4 + Number(i + j >= 12)));
  const w = Float64Array.of(
    ...square(12, (i, j) => (i > 0 ? 1 + Math.cos(i + 2 * j) / 2 : 0)),
    ...square(12, (i, j) => (j > 0 ? 1 + Math.sin(2 * i + j) / 2 : 0)),
  );

  function objectiveAfter(step, contraction) {
    const U = new Float64Array(v.length);
    step(w, contraction / filter.norm(w), 0.1, v, U);
    const jump = (k, lag) => Math.abs(U[2 * k] - U[2 * (k - lag)]);
    const jumps = w.map((weight, k) => weight && weight * jump(k % 144, k < 144 ? 12 : 1));
    return norm(U.map((it, k) => it - v[k])) ** 2 / 2 + 0.1 * jumps.reduce((sum, it) => sum + it);
  }

  it('has the norm and the sweep of a NumPy check', () => {
    expect(filter.norm(w)).toBeCloseTo(16.242671, 6);
    expect(Math.abs(objectiveAfter(filter.sweep.bind(filter), 0.5) / 5.2772706 - 1)).toBeLessThan(
      1e-7,
    );
  });

  it("reaches a QP solver's minimum by split Bregman", () => {
    expect(Math.abs(objectiveAfter(filter.solver(1e-8), 0.8) / 3.808795 - 1)).toBeLessThan(1e-5);
  });
});

describe('on the phantom of 128 × 128', () => {
  const truth = asComplex(phantom([128, 128]));
  const scan = (rays) => cartesianScan(128, truth, radialMask([128, 128], rays));
  const psnr = (image) => -20 * Math.log10((error(image, truth) * norm(truth)) / 128);
  const data = scan(18);

  it('follows a NumPy check, stage by stage', () => {
    const { iteration } = begin(data, 'fncr');
    expect(data.pattern.places).toHaveLength(2201);
    expect(psnr(iteration.solution())).toBeCloseTo(17.17, 2);
    expect(Math.abs(psnr(advance(iteration, 80).solution()) - 33.325)).toBeLessThan(0.01);
    expect(Math.abs(psnr(advance(iteration, 720).solution()) - 41.134)).toBeLessThan(0.01);
  });

  it.each([
    { rays: 18, factor: 1e-3, stages: 22 },
    { rays: 18, factor: 1e3, stages: 22 },
    { rays: 12, factor: 1, stages: 24 },
  ])('is exact from $rays rays, with the data times $factor', ({ rays, factor, stages }) => {
    const clean = scan(rays);
    const result = reconstruct({ ...clean, samples: times(factor, clean.samples) }, 'fncr');
    expect(result).toMatchObject({
      status: 'completed',
      iterations: 80 * stages,
      certificate: null,
    });
    expect(psnr(times(1 / factor, result.image))).toBeGreaterThan(100);
  });

  it.each([
    { level: 1e-3, stages: 30, least: 70 },
    { level: 1e-2, stages: 20, least: 52 },
  ])('stops at a noise level of $level', ({ level, stages, least }) => {
    const pairs = [...data.pattern.places].flatMap((place) => {
      const [i, j] = [place >> 7, place & 127];
      const q = 128 * (i ^ 64) + (j ^ 64);
      // The sign moves the origin of the image from its corner to its centre.
      return times((-1) ** (i + j), [Math.sin(q * q), Math.cos(3 * q * q)]);
    });
    const size = level * norm(data.samples);
    const factor = size / Math.hypot(...pairs);
    const samples = data.samples.map((it, k) => it + factor * pairs[k]);
    const result = reconstruct({ ...data, samples, noise: size / Math.sqrt(2201) }, 'fncr', {
      real: true,
    });
    expect(result.iterations).toBe(80 * stages);
    expect(psnr(result.image)).toBeGreaterThan(least);
  });
});
