import { SoloCommunicator } from '@proxfleet/collectives/internal';
import { Random } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { fourier, placesOf } from '@proxfleet/operators/internal';
import { expect, it } from 'vitest';
import { joined, partOf } from '../coils.js';
import { Mixers } from '../mixers.js';
import { cartesianScan, error, norm, picked, spiritPhantom, volumeOf } from '../scans.fixture.js';
import { inconsistencyTaps } from './spirit.js';
import { collapsed, pixelRows, positionOf } from './taps.js';

const { images, calibration } = spiritPhantom(64);
const taps = inconsistencyTaps(new SoloCommunicator(), calibration, 8, { kernel: 5, ridge: 1e-3 });

it('finds kernels that the coil images nearly obey', () => {
  expect(norm(images)).toBeCloseTo(55.428616, 5);
  // G − I has a −1 for each coil where G has a 0.
  expect(Math.sqrt(norm(taps.values) ** 2 - 8)).toBeCloseTo(0.961077, 5);
  const mixers = new Mixers(volumeOf(cartesianScan(64, images, [1])));
  const broken = new Float64Array(images.length);
  mixers.of(pixelRows(taps, [64, 64], 8))(images, broken);
  expect(norm(broken) / norm(images)).toBeCloseTo(0.004604, 5);
});

it("solves each coil's own ridge regression", () => {
  const strides = [16 * 8, 8, 1];
  const windows = [...placesOf([12, 12], strides)].map((corner) =>
    picked(placesOf([5, 5, 8], strides, corner), calibration.values),
  );
  const epsilon = (1e-3 * norm(joined(windows)) ** 2) / 200;
  const conjugate = (x) => x.map((it, k) => (k % 2 ? -it : it));
  for (let coil = 0; coil < 8; coil++) {
    // With d = g − e_j, the gradient BᴴBd + εd must vanish off j. The matrix is at least εI.
    const d = picked(placesOf([25, 8], [64, 1], 8 * coil), taps.values);
    const gradient = d.map((it) => epsilon * it);
    for (const window of windows) {
      const [miss, pull] = [new Float64Array(2), new Float64Array(400)];
      kernels.gatherCoils(conjugate(window), d, miss);
      kernels.spreadCoils(conjugate(window), miss, pull);
      kernels.axpy(1, pull, gradient);
    }
    const j = 2 * (12 * 8 + coil);
    expect(d[j]).toBe(-1);
    expect(norm(gradient.fill(0, j, j + 2)) / epsilon).toBeLessThan(1e-8);
  }
});

it.each([0, 2 ** 31])('turns a 3-D kernel into slices, keeping %d bytes of matrices', (bytes) => {
  const random = new Random(5);
  const draw = (entries) => Float64Array.from({ length: 2 * entries }, () => random.normal());
  const [shape, coils, cells] = [[5, 6, 7], 2, 210];
  const [kernel, kspace] = [{ shape: [3, 3, 3], values: draw(27 * 4) }, draw(coils * cells)];
  const filtered = new Float64Array(kspace.length);
  const indices = (k, [, b, c]) => [Math.floor(k / (b * c)), Math.floor(k / c) % b, k % c];
  for (let cell = 0; cell < cells; cell++) {
    for (let tap = 0; tap < 27; tap++) {
      const [p, delta] = [indices(cell, shape), indices(tap, [3, 3, 3])];
      const near = shape.reduce((k, n, axis) => k * n + ((p[axis] + delta[axis] - 1 + n) % n), 0);
      for (let pair = 0; pair < 4; pair++) {
        const [re, im] = picked([4 * tap + pair], kernel.values);
        const [x, y] = picked([(pair % 2) * cells + near], kspace);
        filtered[2 * ((pair >> 1) * cells + cell)] += re * x - im * y;
        filtered[2 * ((pair >> 1) * cells + cell) + 1] += re * y + im * x;
      }
    }
  }
  const [before, after] = [kspace, filtered].map((values) => {
    fourier([coils, ...shape], { axes: [1, 2, 3], centered: true }).applyAdjoint(values, values);
    return picked(placesOf([5, coils, 42], [42, cells, 1]), values);
  });
  const pattern = { places: Int32Array.of(0) };
  const mixers = new Mixers(
    volumeOf({ shape: [6, 7], slices: 5, coils, pattern, samples: draw(10) }),
    bytes,
  );
  const mixed = new Float64Array(before.length);
  [0, 1, 2, 3, 4]
    .map((slice) => mixers.of(pixelRows(collapsed(kernel, -positionOf(slice, 5)), [6, 7], coils)))
    .forEach((mix, slice) => mix(partOf(before, slice, 5), partOf(mixed, slice, 5)));
  expect(error(mixed, after)).toBeLessThan(1e-10);
});
