import { kernels } from '@proxfleet/kernels/internal';
import { nufft } from '@proxfleet/operators/internal';
import { expect, it } from 'vitest';
import { conditioned } from '../admm-parameters.js';
import { parseOptions } from '../../method.js';
import { partOf } from '../coils.js';
import { error, reconstruct, spiritPhantom, volumeOf } from '../scans.fixture.js';
import { l1SpiritAdmm } from './l1-spirit-admm.js';

/** An independent primal-dual solver's. */
const OPTIMUM = 0.492735;
const HAAR = { wavelet: 'haar', levels: 3 };

const { images, calibration } = spiritPhantom(32);
const radii = Float64Array.from({ length: 12 * 64 }, (_, k) => ((k % 64) - 32) / 2);
const trajectory = Float64Array.from({ length: 2 * radii.length }, (_, k) => {
  const angle = (Math.PI * (k >> 7)) / 12;
  return radii[k >> 1] * (k % 2 ? Math.sin(angle) : Math.cos(angle));
});
const transform = nufft([32, 32], trajectory);
const samples = new Float64Array(8 * 2 * radii.length);
for (let coil = 0; coil < 8; coil++)
  transform.apply(partOf(images, coil, 8), partOf(samples, coil, 8));
const scan = {
  shape: [32, 32],
  slices: 1,
  coils: 8,
  pattern: { trajectory },
  samples,
  calibration,
};
const data = { ...scan, lambda: 1e-3 / volumeOf(scan).peak };

/** From the ramp-weighted start of the NumPy check. */
function begin(options = {}) {
  const volume = volumeOf(data);
  const ramp = radii.map((radius) => Math.max(Math.abs(radius), 1 / 8));
  volume.acquisitions.compensated.backProject = (y, image) => {
    const weighted = y.slice();
    kernels.weighImages(ramp, weighted);
    transform.applyAdjoint(weighted, image);
  };
  return l1SpiritAdmm.begin(volume, parseOptions(l1SpiritAdmm, { ...HAAR, ...options })).runs[0];
}

const gapOf = ({ objective }) => objective / OPTIMUM - 1;

function gapAfter(steps, run) {
  for (let step = 0; step < steps; step++) run.step();
  return gapOf(run.figures());
}

function stepsToOptimum(options) {
  const run = begin(options);
  let steps = 1;
  while (gapAfter(1, run) > 1e-3 && steps < 300) steps++;
  return steps;
}

it("chooses the paper's parameters, and reaches the optimum", () => {
  const run = begin();
  expect(run.muZ).toBeCloseTo(0.09395, 4);
  expect(run.muW).toBeCloseTo(0.003529, 5);
  expect(Math.abs(gapAfter(300, run))).toBeLessThan(1e-4);
  expect(error(run.coilState[0], images)).toBeCloseTo(0.0096, 3);
});

it('needs fewer steps than either baseline, and than it does unpreconditioned', () => {
  const [exact, pcg, ...slower] = [
    {},
    { variant: 'pcg' },
    { variant: 'split-bregman' },
    { variant: 'split-bregman', precondition: false },
    { precondition: false },
  ].map(stepsToOptimum);
  expect(Math.max(exact, pcg)).toBeLessThanOrEqual(60);
  expect(Math.min(...slower)).toBeGreaterThan(1.5 * exact);
  expect(Math.max(...slower)).toBeLessThan(150);
});

it("does best at the pair of the paper's Figure 4", () => {
  const pairs = [0.01, 0.1, 1].flatMap((muZ) => [0.001, 0.01, 0.1].map((muW) => ({ muZ, muW })));
  const gaps = pairs.map((pair) => gapAfter(125, begin(pair)));
  expect(pairs[gaps.indexOf(Math.min(...gaps))]).toEqual({ muZ: 0.1, muW: 0.01 });
  expect(Math.min(...gaps)).toBeLessThan(2e-4);
});

it('certifies a point near the optimum, and none that huge penalties only hold still', () => {
  const limits = { tolerance: l1SpiritAdmm.tolerance, maxIterations: 1000 };
  const result = reconstruct(data, 'l1-spirit-admm', HAAR, limits);
  expect(result.status).toBe('converged');
  expect(gapOf(result)).toBeLessThan(1e-4);
  const frozen = reconstruct(
    data,
    'l1-spirit-admm',
    { ...HAAR, muZ: 1e9, muW: 1e9 },
    { maxIterations: 20 },
  );
  expect(frozen.certificate.value).toBeGreaterThan(0.5);
});

it.each([[[0, 0]], [[0.2, 0]], [[0.001, 0.2]]])(
  'raises %j just to the condition limit',
  (given) => {
    const [muZ, muW] = conditioned(given, [0, 1000], [1, 9]);
    expect((1000 + muZ + 9 * muW) / (muZ + muW)).toBeCloseTo(4000, 6);
    expect(muZ >= given[0] && muW >= given[1]).toBe(true);
    expect(conditioned([1, 1], [0, 1000], [1, 9])).toEqual([1, 1]);
  },
);
