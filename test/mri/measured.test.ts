// Measured k-space. The limits are BART's error, and those of NumPy checks of the papers' methods.
import { expect, it } from 'vitest';
import {
  fittedError,
  imageOf,
  magnitudes,
  psnr,
  readComplex,
  rootSumOfSquares,
} from '../../tools/bench/mri/images.js';
import { dataFile } from '../support/requirements.js';
import { read, reconstruct } from './in-thread.js';

async function brain(context, job) {
  const truth = rootSumOfSquares(await readComplex(dataFile(context, 'cfl/brain_img.cfl')), 2);
  const result = await reconstruct({ kspace: dataFile(context, 'cfl/brain_ksp.cfl'), ...job });
  return {
    ...result,
    error: fittedError(magnitudes(result.image, result.complex), truth),
    before: fittedError(result.zeroFilled, truth),
  };
}

/** The coil images of a tapered centre, over their root sum of squares where that is not small. */
async function lowResolutionMaps(context) {
  const kspace = await readComplex(dataFile(context, 'cfl/brain_ksp.cfl'));
  const taper = (p) => (Math.abs(p) < 10 ? Math.cos((Math.PI * p) / 20) ** 2 : 0);
  const values = kspace.values.map(
    (it, k) => it * taper(Math.floor((k >> 4) / 230) - 90) * taper(((k >> 4) % 230) - 115),
  );
  const images = imageOf({ ...kspace, values }, [1, 2]);
  const sizes = rootSumOfSquares(images, 8);
  const least = 0.05 * sizes.reduce((most, it) => Math.max(most, it));
  const maps = images.values.map((it, k) => (sizes[k >> 4] > least ? it / sizes[k >> 4] : 0));
  return { ...images, values: maps };
}

it('by default matches bart pics at its best weight on a brain from 8 coils', async (context) => {
  const { error, before, status } = await brain(context, {});
  expect(status).toBe('completed');
  expect(before).toBeCloseTo(0.2318, 4);
  expect(error).toBeLessThan(1.05 * 0.0577);
});

it('finds the samples and the calibration region of both brains', async (context) => {
  for (const [name, samples, shape] of [
    ['cfl/brain_ksp.cfl', 5240, [20, 20]],
    ['npy/cartesian_ksp.npy', 5148, [24, 24]],
  ]) {
    const { data } = await read({ kspace: dataFile(context, name) });
    expect(data.pattern.places).toHaveLength(samples);
    expect(data).toMatchObject({ coils: 8, calibration: { shape } });
  }
});

it('takes a quarter of the CG steps with the circulant preconditioner', async (context) => {
  const job = {
    method: 'split-bregman-sense',
    maps: await lowResolutionMaps(context),
    coilAxis: 3,
  };
  const [plain, fast, whole] = [
    await brain(context, { ...job, options: { steps: 20, preconditioner: 'none' } }),
    await brain(context, { ...job, options: { steps: 20 } }),
    await brain(context, job),
  ];
  expect(plain.innerSteps / fast.innerSteps).toBeGreaterThan(4);
  expect(whole.error).toBeLessThan(0.07);
});

it('needs no maps with l1-spirit', async (context) => {
  expect((await brain(context, { method: 'l1-spirit', maxIter: 50 })).error).toBeLessThan(0.075);
});

it('gains on a head from one coil in the five stages of fncr', async (context) => {
  const kspace = dataFile(context, 'mat/se_t1_sag_data.mat');
  const truth = imageOf(await readComplex(kspace)).values;
  const job = { kspace, mask: { type: 'radial', rays: 60 }, method: 'fncr' };
  expect(psnr((await reconstruct({ ...job, maxIter: 0 })).image, truth)).toBeCloseTo(24.4, 1);
  const { image, iterations } = await reconstruct(job);
  expect(iterations).toBe(5 * 80);
  expect(psnr(image, truth)).toBeGreaterThan(26);
});
