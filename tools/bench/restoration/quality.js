import { join } from 'node:path';
import { readArray } from '@proxfleet/formats';
import { cacheFolder } from '../folders.js';
import { proxfleet, python } from '../measure.js';
import { digits, printTable } from '../tables.js';
import { psnr } from './damage.js';

/** scikit-image's picture; the deviations of the blur and of the noise; the share of impulses. */
const CASES = [
  ['camera', 0, 10, 0],
  ['camera', 0, 25, 0],
  ['camera', 0, 50, 0],
  ['camera', 2, 0, 0],
  ['camera', 2, 5, 0],
  ['camera', 4, 15, 0],
  ['camera', 0, 0, 0.3],
  ['camera', 2, 0, 0.3],
  ['camera', 2, 5, 0.3],
  ['astronaut', 0, 25, 0],
  ['astronaut', 2, 2, 0],
  ['grass', 0, 15, 0],
  ['moon', 0, 25, 0],
  ['text', 1, 2, 0],
];

async function measure([picture, blur, noise, impulses]) {
  console.error(`Restoring ${picture}…`);
  const folder = cacheFolder('restoration');
  const script = new URL('peer.py', import.meta.url);
  const peer = python(script, [picture, blur, noise, impulses, folder]);
  const kind = impulses === 0 ? 'gaussian' : noise === 0 ? 'impulse' : 'mixed';
  const { result, seconds } = proxfleet([
    ...['restore', join(folder, 'damaged.png'), '--out', folder],
    ...['--blur', `gaussian:${blur}`, '--noise', kind, '--boundary', 'periodic'],
  ]);
  const [x, clean] = await Promise.all(
    ['x.npy', 'clean.npy'].map((name) => readArray({ path: join(folder, name) })),
  );
  const ours = psnr(x.values, clean.values, 255);
  const met = result.status === 'converged' && ours > peer.best - (impulses > 0 ? 0 : 0.5);
  return [
    ...[picture, blur, noise, `${100 * impulses}%`],
    ...[peer.damaged, ours, peer.best].map((value) => value.toFixed(2)),
    peer.name,
    `${result.iterations} of \`${result.method}\``,
    ...[result.seconds.solve, seconds, peer.seconds].map((value) => digits(value)),
    met ? 'met' : 'missed',
  ];
}

/** Default settings beside scikit-image at its best weight. Gives whether `camera` met its targets. */
export async function quality() {
  const rows = [];
  for (const problem of CASES) rows.push(await measure(problem));
  console.log('PSNR in dB. Target: within 0.5 dB of the peer, and above it with impulses.');
  console.log('Only `camera` has to meet it.\n');
  printTable(
    [
      ...['Picture', 'Blur', 'Noise', 'Impulses', 'Damaged', 'proxfleet', 'Peer', 'Peer’s method'],
      ...['Steps', 'Solve (s)', 'Command (s)', 'Peer’s one call (s)', 'Target'],
    ],
    rows,
  );
  return rows.every((row) => row[0] !== 'camera' || row.at(-1) === 'met');
}
