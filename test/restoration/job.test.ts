import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '@proxfleet/core/internal';
import { pngBytes, readArray, writeArray } from '@proxfleet/formats/internal';
import { gaussianKernel } from '@proxfleet/operators/internal';
import { describe, expect, it } from 'vitest';
import { averaged, damage, psnr } from '../../tools/bench/restoration/damage.js';
import { proxfleet, scratch } from '../support/command.js';
import { grid, relativeError } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { dataFile } from '../support/requirements.js';
import { barAndDisc } from './in-process.js';

const restore = (job) => solveOn([1], { kind: 'restoration', ...job });
const image = { shape: [24, 24], values: barAndDisc() };

async function photograph(context, side) {
  return averaged((await readArray({ path: dataFile(context, 'image/camera.png') })).values, side);
}

describe.for([
  { noise: 'gaussian', harm: { noise: 20 }, blur: 0 },
  { noise: 'gaussian', harm: { noise: 4 }, blur: 1.5 },
  { noise: 'mixed', harm: { noise: 4, impulses: 0.3 }, blur: 1.5 },
])('$noise noise under a blur of $blur', ({ noise, harm, blur }) => {
  it('is recognised and measured, and gets a weight near the best', async (context) => {
    const [clean, shape] = [await photograph(context, 128), [128, 128]];
    const values = damage(clean, shape, { ...harm, kernel: gaussianKernel(blur), white: 255 });
    const job = { image: { shape, values }, blur: `gaussian:${blur}` };
    const chosen = await restore(job);
    expect(chosen.status).toBe('converged');
    expect(chosen.notes.join()).toContain(harm.impulses ? 'huber' : 'squared-l2');
    expect(Math.abs(chosen.noise / harm.noise - 1)).toBeLessThan(0.15);
    for (const factor of [0.6, 1.7]) {
      const { x } = await restore({ ...job, noise, lambda: factor * chosen.lambda, tol: 0.01 });
      expect(psnr(chosen.x, clean, 255)).toBeGreaterThan(psnr(x, clean, 255) - 0.3);
    }
  });
});

it('allows for a blur that is not quite the stated one, and says so', async (context) => {
  const [clean, shape] = [await photograph(context, 128), [128, 128]];
  const values = damage(clean, shape, { kernel: gaussianKernel(2) });
  // A crop saw its real surroundings, and not their reflection.
  const crop = (whole) => whole.subarray(10 * 128, 118 * 128);
  const blur = 'gaussian:2';
  const exact = await restore({ image: { shape, values }, blur });
  const { x, notes } = await restore({ image: { shape: [108, 128], values: crop(values) }, blur });
  expect([exact.notes.length, notes.length]).toEqual([1, 2]);
  const inner = (image) => image.subarray(15 * 128, 93 * 128);
  const [restored, blurred] = [x, crop(values)].map((it) =>
    psnr(inner(it), inner(crop(clean)), 255),
  );
  expect(restored).toBeGreaterThan(blurred + 2);
});

it.each([
  { noise: 'gaussian' },
  { noise: 'gaussian', blur: 'gaussian:1.5', boundary: 'periodic' },
  { noise: 'impulse', blur: 'gaussian:1.5' },
  { noise: 'mixed', positive: true },
])('gives the same picture in any units: %j', async (job) => {
  const { x, iterations } = await restore({ ...job, image });
  for (const factor of [1e-6, 1e13]) {
    const values = image.values.map((value) => factor * value);
    const scaled = await restore({ ...job, image: { ...image, values } });
    expect(scaled).toMatchObject({ status: 'converged', iterations });
    const back = scaled.x.map((value) => value / factor);
    expect(relativeError(back, x)).toBeLessThan(1e-6);
  }
});

it.each(['gaussian', 'impulse', 'mixed'])(
  'takes flat and tiny images with %s noise',
  async (noise) => {
    for (const blur of ['none', 'gaussian:2']) {
      for (const rows of [[[7]], grid(9, 9, () => 0), grid(3, 40, () => -3)]) {
        const flat = await restore({ image: rows, noise, blur });
        expect(flat).toMatchObject({ status: 'converged', iterations: 0 });
        expect([...flat.x]).toEqual(rows.flat());
      }
      for (const shape of [[48], [1, 48], [48, 1], [2, 2, 3]]) {
        const values = image.values.subarray(96, shape.length < 3 ? 144 : 108);
        const thin = await restore({ image: { shape, values }, noise, blur });
        expect(thin).toMatchObject({ status: 'converged', shape });
      }
    }
  },
);

it('gives one colour picture whatever the order of its axes', async () => {
  const last = { shape: [12, 16, 3], values: image.values };
  const swap = (values) => values.map((_, k) => values[3 * (k % 192) + Math.floor(k / 192)]);
  const path = join(scratch(), 'image.cfl');
  await writeArray(path, { ...last, order: 'row-major', complex: false });
  const settings = { blur: [[1, 2, 5]], lambda: 0.02 };
  const { x } = await restore({ ...settings, image: last });
  const first = await restore({
    ...settings,
    image: { shape: [3, 12, 16], values: swap(last.values) },
  });
  expect(first.x).toEqual(swap(x));
  expect(relativeError((await restore({ ...settings, image: path })).x, x)).toBeLessThan(1e-5);
});

it.each([
  [{ image: { shape: [1, 2], values: Float64Array.of(1, NaN) } }, /NaN at \(1, 2\)/],
  [{ image: { shape: [5, 5, 5], values: new Float64Array(125) } }, /5 × 5 × 5/],
  [{ image: [[]] }, /empty/],
  [{ image, blur: 'gaussian:wide' }, /gaussian:SIGMA/],
  [{ image, blur: 'gaussian:1e9' }, /from 0 to 128/],
  [{ image, blur: [[1, -1]] }, /adds up to zero/],
  [{ image, blur: 'gaussian:1', method: 'cyclic-gp' }, /only denoises.*spectral-admm/],
  [{ image, noise: 'impulse', method: 'lmn-ipm' }, /is for Gaussian noise/],
  [{ image, penalty: 'tv', method: 'lad-ipm' }, /does not take the tv penalty/],
  [{ image, method: 'cyclic-gp', options: { cycle: 8, stride: 6 } }, /factor in common/],
])('refuses bad job %#', async (job, message) => {
  await expect(restore(job)).rejects.toMatchObject({
    code: 'input',
    message: expect.stringMatching(message),
  });
});

it('restores a 16-bit colour PNG from the command line, and keeps its depth and opacity', async () => {
  const [folder, random] = [scratch(), new Random(1)];
  const clean = Float64Array.from({ length: 32 * 40 * 4 }, (_, k) =>
    k % 4 === 3 ? k : 10_000 * (1 + (k % 4) + Number(k % 160 < 80)),
  );
  const pixels = Uint16Array.from(clean, (it, k) => it + (k % 4 < 3 ? 1500 * random.normal() : 0));
  writeFileSync(join(folder, 'in.png'), pngBytes({ height: 32, width: 40, pixels }));
  const { code } = await proxfleet(['restore', 'in.png', '--out', '.'], { cwd: folder });
  expect(code).toBe(0);

  const [x, drawn] = await Promise.all(
    ['x.npy', 'image.png'].map((name) => readArray({ path: join(folder, name) })),
  );
  expect([x.shape, drawn.shape]).toEqual(Array(2).fill([32, 40, 4]));
  expect([...drawn.values]).toEqual([...x.values].map(Math.round));
  const opacity = (values) => [...values].filter((_, k) => k % 4 === 3);
  expect(opacity(x.values)).toEqual(opacity(pixels));
  expect(psnr(x.values, clean, 1)).toBeGreaterThan(psnr(pixels, clean, 1) + 8);
});
