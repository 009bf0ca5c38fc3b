// The whole `proxfleet mri` command, and BART's two, on one scan.
import { join } from 'node:path';
import { readResult } from '@proxfleet/jobs';
import { cacheFolder } from '../folders.js';
import { bestOfThree, proxfleet, timed, wholeSeconds } from '../measure.js';
import { fittedError, magnitudes, readComplex } from './images.js';
import { bart, instances } from './instances.js';

export async function prepareScan(name) {
  const folder = cacheFolder(`mri-${name}`);
  return { ...(await instances[name](folder)), folder };
}

export async function errorIn(out, truth) {
  const { x, complex } = await readResult(out);
  return fittedError(magnitudes(x, complex), truth);
}

export async function raceOurs({ folder, flags, truth }) {
  const out = join(folder, 'out');
  const run = () => proxfleet(['mri', join(folder, 'k'), ...flags, '--out', out]);
  return { ...bestOfThree(run, wholeSeconds), error: await errorIn(out, truth) };
}

export function pics({ folder, data }, weight, steps, environment) {
  bart(folder, `pics -l1 -r${weight} -i${steps} ${data} maps image`, environment);
}

/** On the better of one and all threads. */
export function raceBart(scan) {
  const both = (environment) => () =>
    timed(() => {
      bart(scan.folder, scan.maps, environment);
      pics(scan, 0.005, 50, environment);
    });
  const ways = [{}, { OPENBLAS_NUM_THREADS: '1' }, { OMP_NUM_THREADS: '1' }];
  return { seconds: Math.min(...ways.map((way) => bestOfThree(both(way), wholeSeconds).seconds)) };
}

/** That of the image that `pics` wrote last. */
export async function bartError({ folder, truth }) {
  return fittedError(magnitudes((await readComplex(join(folder, 'image'))).values), truth);
}
