// Each instance writes its files into a folder, and gives the truth, proxfleet's arguments, and the
// BART commands that make coil maps and that name the k-space.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { Random } from '@proxfleet/core/internal';
import { writeArray } from '@proxfleet/formats';
import { poissonDiscMask } from '@proxfleet/operators/internal';
import { dataFile } from '../folders.js';
import { PEER_ENVIRONMENT } from '../measure.js';
import { imageOf, readComplex, rootSumOfSquares } from './images.js';

export function bart(folder, line, environment) {
  const { status, stderr } = spawnSync('bart', line.split(' '), {
    cwd: folder,
    encoding: 'utf8',
    env: { ...PEER_ENVIRONMENT, ...environment },
  });
  if (status !== 0) throw new Error(`bart ${line}: ${stderr ?? 'it is not installed.'}`);
}

async function brain(folder) {
  await writeArray(join(folder, 'k.cfl'), await readComplex(dataFile('cfl/brain_ksp.cfl')));
  const truth = rootSumOfSquares(await readComplex(dataFile('cfl/brain_img.cfl')), 2);
  return { truth, flags: [], maps: 'ecalib -m1 k maps', data: 'k' };
}

async function head(folder, mask) {
  const full = await readComplex(dataFile('mat/se_t1_sag_data.mat'));
  const values = full.values.map((value, k) => value * mask[k >> 1]);
  await writeArray(join(folder, 'k.cfl'), { ...full, values });
  const truth = rootSumOfSquares(imageOf(full));
  return { truth, flags: [], maps: 'ones 2 256 256 maps', data: 'k' };
}

/** 64 of 256 rows: the central 24, and others drawn more often near those. */
function randomRows() {
  const random = new Random(1);
  const rows = new Set(Array.from({ length: 24 }, (_, k) => 116 + k));
  while (rows.size < 64) {
    const row = random.integer(256);
    if (random.uniform() < (1 - Math.abs(row - 128) / 128) ** 2) rows.add(row);
  }
  return new Uint8Array(256 * 256).map((_, k) => rows.has(k >> 8));
}

async function radial(folder) {
  bart(folder, 'traj -r -x 128 -y 48 path');
  bart(folder, 'phantom -k -s 8 -t path k');
  bart(folder, 'phantom -k -s 8 -x 128 full');
  bart(folder, 'resize -c 0 24 1 24 full centre');
  const [path, centre] = ['path', 'centre'].map((name) => join(folder, name));
  return {
    truth: rootSumOfSquares(imageOf(await readComplex(join(folder, 'full')), [0, 1]), 8),
    flags: ['--trajectory', path, '--shape', '128,128', '--calibration', centre],
    maps: 'ecalib -m1 full maps',
    data: '-e -t path k',
  };
}

export const instances = {
  brain,
  'head-disc': (folder) => head(folder, poissonDiscMask([256, 256], 4, 24)),
  'head-lines': (folder) => head(folder, randomRows()),
  radial,
};
