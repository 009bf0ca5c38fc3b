import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeArray } from '@proxfleet/formats';
import { gaussianKernel } from '@proxfleet/operators/internal';
import { cacheFolder } from '../folders.js';
import { proxfleet } from '../measure.js';
import { digits, printTable } from '../tables.js';
import { averaged, damage } from './damage.js';

const shape = [256, 256];
const kernel = gaussianKernel(2);
const PROBLEMS = [
  { name: 'Noise', harm: { noise: 25 }, lambda: 20, penalty: 'tv', rival: 'cyclic-gp' },
  { name: 'Blur', harm: { kernel, noise: 2 }, lambda: 0.1, rival: 'lmn-ipm' },
  { name: 'Blur, impulses', harm: { kernel, impulses: 0.3 }, lambda: 0.03, rival: 'lad-ipm' },
];

async function measure(clean, { name, harm, lambda, penalty = 'anisotropic-tv', rival }) {
  const folder = cacheFolder('restoration');
  const [image, job] = ['g.npy', 'job.json'].map((file) => join(folder, file));
  const values = damage(clean, shape, { ...harm, white: 255, seed: 1 });
  await writeArray(image, { shape, order: 'row-major', values, complex: false });
  const blur = harm.kernel && {
    ...{ type: 'convolution', shape, boundary: 'reflect' },
    kernel: Array.from({ length: kernel.height }, (_, i) => [
      ...kernel.values.subarray(i * kernel.width, (i + 1) * kernel.width),
    ]),
  };
  const terms = [
    { function: { type: harm.impulses ? 'l1' : 'squared-l2' }, operator: blur, target: image },
    {
      function: { type: penalty === 'tv' ? 'isotropic' : 'l1', weight: lambda },
      operator: { type: 'gradient', shape },
    },
  ];
  writeFileSync(job, JSON.stringify({ kind: 'composite', terms }));

  const restore = (method) => [
    ...['restore', image, '--method', method, '--lambda', lambda, '--penalty', penalty],
    ...['--blur', blur ? 'gaussian:2' : 'none', '--noise', harm.impulses ? 'impulse' : 'gaussian'],
  ];
  const common = ['--tol', 1e-3, '--threads', 1, '--time-limit', 30, '--out', folder];
  return [restore('spectral-admm'), restore(rival), ['solve', job]].map((parameters) => {
    const { result } = proxfleet([...parameters, ...common]);
    const { method, status, iterations, objective, seconds } = result;
    return [name, `\`${method}\``, status, iterations, digits(objective, 7), digits(seconds.solve)];
  });
}

/** Each method that takes a problem, and PDFP on the same problem as a composite job. */
export async function methodsCompared(camera) {
  const rows = [];
  for (const problem of PROBLEMS)
    rows.push(...(await measure(averaged(camera, shape[0]), problem)));
  console.log('256 × 256 pixels on one thread, to a certificate of 1e-3.\n');
  printTable(['Problem', 'Method', 'Status', 'Steps', 'Objective', 'Solve (s)'], rows);
  const objectives = (first) => rows.slice(first, first + 3).map((row) => Number(row[4]));
  return [0, 3, 6].map(objectives).every((all) => all[0] <= 1.001 * Math.min(...all));
}
