import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { readArray } from '@proxfleet/formats';
import { readResult } from '@proxfleet/jobs';
import { expect, it } from 'vitest';
import {
  fittedError,
  imageOf,
  magnitudes,
  readComplex,
  rootSumOfSquares,
} from '../../tools/bench/mri/images.js';
import { proxfleet, scratch } from '../support/command.js';
import { relativeError } from '../support/lasso.js';
import { need } from '../support/requirements.js';

async function mri(cwd, words) {
  const { code, stderr } = await proxfleet(['mri', ...words.split(' '), '--out', 'out'], { cwd });
  expect(code, stderr).toBe(0);
  return readResult(join(cwd, 'out'));
}

it("reconstructs BART's radial phantom, and writes it for BART and as a picture", async (context) => {
  need(context, spawnSync('bart', ['version']).status === 0, 'bart');
  const cwd = scratch();
  for (const line of [
    'traj -r -x 48 -y 33 path',
    'phantom -k -s 4 -t path radial',
    'phantom -k -s 4 -x 48 full',
    'resize -c 0 20 1 20 full centre',
  ])
    expect(spawnSync('bart', line.split(' '), { cwd }).status).toBe(0);
  const truth = rootSumOfSquares(imageOf(await readComplex(join(cwd, 'full')), [0, 1]), 4);

  for (const method of ['auto', 'l1-spirit-admm --tol 0.05']) {
    const flags = `--trajectory path --shape 48x48 --calibration centre --method ${method}`;
    const { x, complex } = await mri(cwd, `radial ${flags}`);
    const image = magnitudes(x, complex);
    expect(relativeError(image, truth)).toBeLessThan(0.2);
    const written = await readComplex(join(cwd, 'out/x.cfl'));
    expect(relativeError(magnitudes(written.values), image)).toBeLessThan(1e-6);
    const picture = await readArray({ path: join(cwd, 'out/image.png') });
    expect([written.shape, picture.shape].flat()).toEqual([48, 48, 48, 48]);
    expect(fittedError(picture.values, image)).toBeLessThan(0.01);
  }
});

it('gives the same volume on 1 node and on 3', async () => {
  const [cwd, words] = [scratch(), 'phantom --shape 5,32,32 --mask radial:16 --threads 1'];
  const [one, three] = [await mri(cwd, words), await mri(cwd, `${words} --nodes 3`)];
  expect(three).toMatchObject({ nodes: 3, partition: 'slices', shape: [5, 32, 32] });
  expect(three.x).toEqual(one.x);
});
