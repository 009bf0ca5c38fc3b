import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { writeArray } from '@proxfleet/formats';
import { parseJob, scanJob } from '@proxfleet/jobs/internal';
import {
  asComplex,
  coilMaps,
  entriesIn,
  fourier,
  phantom,
  pickPairs,
  placesOf,
  poissonDiscMask,
  stridesOf,
} from '@proxfleet/operators/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { describe, expect, it } from 'vitest';
import { magnitudes } from '../../tools/bench/mri/images.js';
import { scratch } from '../support/command.js';
import { relativeError } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { python } from '../support/requirements.js';
import { read, reconstruct } from './in-thread.js';

const array = (shape, values, complex = true) => ({ shape, order: 'row-major', values, complex });
const changed = (given, change) => ({ ...given, values: given.values.map(change) });
const solve = (job, threads = [1]) => solveOn(threads, { kind: 'mri', ...job });
const METHODS = ['wavelet-sense', 'split-bregman-sense', 'fncr', 'l1-spirit', 'l1-spirit-admm'];

function transposed({ shape, values }, axes) {
  const [sides, strides] = [shape, stridesOf(shape)].map((list) => axes.map((axis) => list[axis]));
  const moved = new Float64Array(values.length);
  pickPairs(placesOf(sides, strides), values, moved);
  return array(sides, moved);
}

/** Coils first. The mask lies in the last two axes. */
function scanOf(shape, coils) {
  const whole = [coils, ...shape];
  const [truth, maps] = [phantom(shape), array(whole, coilMaps(shape, coils))];
  const full = array(whole, new Float64Array(maps.values.length));
  kernels.spreadCoils(maps.values, asComplex(truth), full.values);
  fourier(whole, { axes: shape.map((_, k) => k + 1), centered: true }).apply(
    full.values,
    full.values,
  );
  const kept = poissonDiscMask(shape.slice(-2), 2, 12);
  const mask = array(shape.slice(-2), Float32Array.from(kept), false);
  return {
    truth,
    maps,
    full,
    mask,
    kspace: changed(full, (it, k) => it * kept[(k >> 1) % kept.length]),
  };
}

const { truth, maps, full, mask, kspace } = scanOf([31, 36], 4);

describe('reading', () => {
  it('gives the same samples for every way to state them', async () => {
    const { data } = await read({ kspace });
    const last = transposed(kspace, [1, 2, 0]);
    const path = join(scratch(), 'k.cfl');
    await writeArray(path, { ...last, shape: [31, 1, 36, 4] });
    for (const job of [
      { kspace: path },
      { kspace: last, coilAxis: -1 },
      { kspace: transposed(kspace, [1, 0, 2]), coilAxis: 1 },
      { kspace: { ...transposed(kspace, [2, 1, 0]), shape: kspace.shape, order: 'column-major' } },
      { kspace: full, mask },
      { kspace: full, mask: { ...mask, shape: [1, 31, 36] } },
      { kspace: full, mask: { type: 'poisson-disc', acceleration: 2, calibration: 12 } },
    ]) {
      const other = (await read(job)).data;
      expect(other).toMatchObject({ shape: [31, 36], coils: 4, pattern: data.pattern });
      expect(relativeError(other.samples, data.samples)).toBeLessThan(1e-7);
      expect(relativeError(other.calibration.values, data.calibration.values)).toBeLessThan(1e-7);
    }
  });

  it('finds the coils first in .npy and last in .mat', async (context) => {
    const [npy, mat] = ['k.npy', 'k.mat'].map((name) => join(scratch(), name));
    await writeArray(npy, kspace);
    const script = `import numpy, scipy.io, sys
scipy.io.savemat(sys.argv[2], {'k': numpy.moveaxis(numpy.load(sys.argv[1]), 0, -1)})`;
    expect(spawnSync(python(context, 'scipy'), ['-c', script, npy, mat]).status).toBe(0);
    const { data } = await read({ kspace });
    for (const path of [npy, mat]) expect((await read({ kspace: path })).data).toEqual(data);
  });

  it('repeats a mask of lines along the other axis', async () => {
    const lines = Float64Array.from({ length: 31 }, (_, row) => Number(Math.abs(row - 15) < 4));
    const { data } = await read({ kspace: full, mask: array([31], lines, false) });
    expect([...data.pattern.places]).toEqual(Array.from({ length: 7 * 36 }, (_, k) => 12 * 36 + k));
    expect(data.calibration.shape).toEqual([7, 24]);
  });

  it('remarks on k-space that is not centred', async () => {
    const values = asComplex(phantom([16, 16]));
    fourier([16, 16]).apply(values, values);
    expect((await read({ kspace: array([16, 16], values) })).notes[1]).toContain('fftshift');
    expect((await read({ kspace })).notes).toHaveLength(1);
  });

  const zeros = (...shape) => array(shape, new Float64Array(2 * entriesIn(shape)));
  const spokes = (reach) =>
    array(
      [2, 31, 36],
      Float64Array.from({ length: 2232 }, (_, k) => reach * Math.sin(k)),
      false,
    );

  it.each([
    [{ kspace: changed(kspace, (it, k) => (k === 2 * 37 ? NaN : it)) }, 'NaN at [0, 1, 1]'],
    [{ kspace: { ...kspace, shape: [4, 31, 35] } }, 'do not fill 4 × 31 × 35'],
    [{ kspace: zeros(16) }, 'two or three axes'],
    [{ kspace: zeros(0, 4) }, 'must have from 1'],
    [{ kspace: zeros(100, 10, 4) }, '--coil-axis'],
    [{ kspace, coilAxis: 3 }, 'no axis 3'],
    [{ kspace, mask: zeros(36, 31) }, 'is 36 × 31, and the k-space 31 × 36'],
    [{ kspace, mask: zeros(31, 36) }, 'keeps no sample'],
    [{ kspace: full, mask: { type: 'radial', rays: 2 } }, 'at its centre'],
    [{ kspace, maps: zeros(3, 31, 36) }, "k-space's 4 coils"],
    [{ kspace, maps: zeros(4, 31, 35) }, 'the image is 31 × 36'],
    [{ kspace, maps: zeros(4, 31, 36) }, 'zero everywhere'],
    [{ kspace, maps, calibration: full }, 'not both'],
    [{ kspace, maps, method: 'l1-spirit' }, 'takes no coil maps'],
    [{ kspace, shape: [64, 64] }, 'needs a trajectory'],
    [{ kspace, start: [1, 2] }, 'start has 2 entries'],
    [{ kspace, lambda: 0, method: 'l1-spirit-admm' }, 'positive weight'],
    [{ kspace, trajectory: spokes(16) }, '--calibration'],
    [{ kspace, trajectory: spokes(0.5), shape: [32, 32] }, 'cycles per field of view'],
    [{ kspace, trajectory: spokes(16), shape: [32, 32, 32] }, 'moves along 2 axes'],
    [{ kspace, trajectory: zeros(3, 36, 31) }, 'has 36 × 31 samples'],
    [{ kspace, trajectory: spokes(16), maps: zeros(4, 32, 32), mask }, 'A mask is for Cartesian'],
    [{ kspace, trajectory: spokes(16), calibration: full, method: 'fncr' }, 'needs Cartesian'],
    [{ kspace: { type: 'phantom', shape: [8000, 8000] } }, 'past the limit'],
  ])('refuses case %#', async (job, message) => {
    const scan = async () => scanJob(parseJob({ kind: 'mri', ...job }));
    await expect(scan()).rejects.toMatchObject({
      code: 'input',
      message: expect.stringContaining(message),
    });
  });
});

describe.each(METHODS)('%s', (method) => {
  it.each([{}, { lambda: 0.01 }])('gives one picture in any units, with %j', async (weight) => {
    const [small, large] = await Promise.all(
      [1e-6, 1e13].map(async (factor) => {
        const scaled = changed(kspace, (it) => factor * it);
        const { image } = await reconstruct({ kspace: scaled, method, maxIter: 3, ...weight });
        return image.map((it) => it / factor);
      }),
    );
    expect(relativeError(small, large)).toBeLessThan(1e-7);
  });

  it('halves the error of zero filling, in the units of an orthonormal FFT', async () => {
    const { image, complex, zeroFilled } = await reconstruct({ kspace, method, maxIter: 60 });
    const before = relativeError(zeroFilled, truth);
    expect(relativeError(magnitudes(image, complex), truth)).toBeLessThan(before / 2);
  });

  it.each([1, 4])('gives zero for zeros from %d coils', async (coils) => {
    const empty = array([coils, 8, 9], new Float64Array(144 * coils));
    const { image, status } = await reconstruct({ kspace: empty, method });
    expect(['completed', 'converged']).toContain(status);
    expect(image.every((it) => it === 0)).toBe(true);
  });

  it('lets ranks outnumber the coils', async () => {
    const job = { kspace: scanOf([12, 13], 2).kspace, method, maxIter: 5 };
    expect(relativeError((await solve(job, [2, 1, 1])).x, (await solve(job)).x)).toBeLessThan(1e-8);
  });
});

it('solves for the maps as given, whatever their scale, and begins at a start', async () => {
  const job = { kspace: full, maps: changed(maps, (it) => 50 * it), lambda: 0 };
  const { x } = await solve(job);
  expect(relativeError(x, asComplex(truth.map((it) => it / 50)))).toBeLessThan(1e-12);
  const start = x.toReversed();
  const again = await solve({ ...job, start: { values: start, complex: true }, maxIter: 0 });
  expect(relativeError(again.x, start)).toBeLessThan(1e-12);
});

it('estimates the noise from several coils, even if one is dead', async () => {
  const job = { kspace: { type: 'phantom', shape: [96, 96], noise: 0.05 }, maxIter: 0 };
  const { data } = await read(job);
  const values = data.samples.slice().fill(0, 0, 2 * 96 * 96);
  for (const given of [job, { ...job, kspace: array([8, 96, 96], values) }])
    expect(Math.abs((await reconstruct(given)).details.noise / 0.05 - 1)).toBeLessThan(0.15);
});

describe('a volume', () => {
  const volume = scanOf([7, 24, 25], 4);

  it('falls into slices along whichever axis is its readout', async () => {
    const first = await solve({ kspace: volume.kspace });
    expect(relativeError(magnitudes(first.x), volume.truth)).toBeLessThan(0.1);
    const last = await solve({ kspace: transposed(volume.kspace, [0, 2, 3, 1]) }, [2, 1]);
    expect(last).toMatchObject({ shape: [24, 25, 7], partition: 'slices' });
    expect(
      relativeError(transposed(array(last.shape, last.x), [2, 0, 1]).values, first.x),
    ).toBeLessThan(1e-9);
  });

  it('is solved whole, by coils, if no axis is fully sampled', async () => {
    const holes = (k) => Math.sin(k * k) > 0 && Math.abs(((k / 25) % 24) - 12) > 5;
    const gaps = Float64Array.from(volume.truth, (_, k) => Number(!holes(k)));
    const job = { kspace: volume.full, mask: array([7, 24, 25], gaps, false) };
    const { x, partition } = await solve(job, [2]);
    const before = await solve({ ...job, maxIter: 0 });
    expect(partition).toBe('coils');
    const [now, then] = [x, before.x].map((it) => relativeError(magnitudes(it), volume.truth));
    expect(now).toBeLessThan(then / 2);
  });
});
