// Our FFT and DCT beside SciPy's, on one thread.
import { join } from 'node:path';
import { Random } from '@proxfleet/core/internal';
import { writeArray } from '@proxfleet/formats';
import { adjoint, dct, fourier } from '@proxfleet/operators';
import { cacheFolder } from '../folders.js';
import { python } from '../measure.js';
import { digits, printTable } from '../tables.js';

const PEER = new URL('../transforms/peer.py', import.meta.url);
const REPEATS = 40;
/** Or glibc hands back SciPy's long arrays after each call, and page faults take most of its time. */
const KEEP_MEMORY = { MALLOC_MMAP_MAX_: '0', MALLOC_TRIM_THRESHOLD_: String(2 ** 30) };

/** By the names that scipy.fft gives them. */
const TRANSFORMS = {
  dctn: { title: 'DCT-II', make: dct },
  idctn: { title: 'DCT-III', make: (...given) => adjoint(dct(...given)) },
  fftn: { title: 'Complex FFT', make: fourier },
};

const CASES = {
  long: { shape: [2 ** 20], axes: [0] },
  prime: { shape: [100_003], axes: [0] },
  image: { shape: [512, 512], axes: [0, 1] },
  slice: { shape: [320, 168], axes: [0, 1] },
  coils: { shape: [8, 230, 180], axes: [1, 2] },
  volume: { shape: [96, 96, 96], axes: [0, 1, 2] },
};

function leastSeconds(work) {
  const times = Array.from({ length: REPEATS }, () => {
    const started = performance.now();
    work();
    return (performance.now() - started) / 1000;
  });
  return Math.min(...times);
}

async function measure(name, { shape, axes }) {
  const operator = TRANSFORMS[name].make(shape, { axes });
  const complex = Boolean(operator.complex);
  const random = new Random(1);
  const x = new Float64Array(operator.columns * (complex ? 2 : 1)).map(() => random.normal());
  const out = new Float64Array(x.length);
  const seconds = leastSeconds(() => operator.apply(x, out));

  const files = ['x.npy', 'ours.npy'].map((file) => join(cacheFolder('transforms'), file));
  for (const [k, values] of [x, out].entries())
    await writeArray(files[k], { shape, order: 'row-major', values, complex });
  const peer = python(PEER, [name, JSON.stringify(axes), ...files, REPEATS], KEEP_MEMORY);
  if (!(peer.error < 1e-14)) throw new Error(`${name} is ${peer.error} away from SciPy's.`);
  return { seconds, peer };
}

export default async function transforms(cases) {
  const rows = [];
  let version;
  for (const key of cases.length > 0 ? cases : Object.keys(CASES)) {
    if (!(key in CASES)) throw new Error(`its cases are ${Object.keys(CASES).join(', ')}.`);
    const { shape, axes } = CASES[key];
    const size = shape.join(' × ') + (axes.length < shape.length ? ', plane by plane' : '');
    for (const [name, { title }] of Object.entries(TRANSFORMS)) {
      const { seconds, peer } = await measure(name, CASES[key]);
      const times = [seconds, peer.seconds].map((time) => digits(1000 * time, 3));
      const gain = `${digits(peer.seconds / seconds)}×, ${seconds <= peer.seconds ? 'met' : 'missed'}`;
      rows.push([title, size, ...times, gain, peer.error.toExponential(0)]);
      version = peer.version;
    }
  }
  console.log(`Float64, one thread, best of ${REPEATS}. Target: level with SciPy ${version}.`);
  console.log('Plans are made beforehand, and neither side takes fresh memory from the system.\n');
  printTable(['Transform', 'Size', 'Ours (ms)', 'SciPy (ms)', 'Gain', 'Relative difference'], rows);
}
