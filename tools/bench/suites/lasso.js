// Time to an objective within 1e-6 of the optimum, beside scikit-learn and glmnet.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { INSTANCES, lassoInstance } from '../lasso/instance.js';
import { bestOfThree, digits, megabytes, printTable, proxfleet, python } from '../measure.js';

const TOLERANCES = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8];
const script = (name) => new URL(`../lasso/${name}.py`, import.meta.url);

function measureOurs({ folder, job }) {
  const out = (tol) => join(folder, `out-${tol}`);
  const run = (tol) => proxfleet(['solve', job, '--tol', tol, '--out', out(tol)]);
  TOLERANCES.forEach(run);
  const { objectives, bound } = python(script('check'), [
    folder,
    ...TOLERANCES.map((tol) => join(out(tol), 'x.npy')),
  ]);
  const enough = TOLERANCES.find((_, k) => objectives[k] <= (1 + 1e-6) * bound);
  if (!enough) throw new Error(`proxfleet did not reach the optimum of ${job}.`);
  const best = (tol) =>
    bestOfThree(
      () => run(tol),
      ({ result }) => result.seconds.solve,
    );
  return { bound, accurate: best(enough), certified: best(1e-6) };
}

/** Coordinate descent on sparse data, and glmnet, use no BLAS threads. */
function measurePeer({ folder, matrix }, peer, bound) {
  const threaded = peer !== 'glmnet' && matrix.endsWith('.npy');
  let best = Infinity;
  for (const threads of threaded ? [availableParallelism(), 1] : [1]) {
    const seconds = python(script('peers'), [folder, peer, bound], {
      OPENBLAS_NUM_THREADS: threads,
    });
    if (seconds === null) break;
    best = Math.min(best, seconds);
  }
  return best;
}

export default function lasso(cases) {
  const [times, resources] = [[], []];
  for (const name of cases.length > 0 ? cases : INSTANCES) {
    console.error(`Measuring ${name}…`);
    const instance = lassoInstance(name);
    const { bound, accurate, certified } = measureOurs(instance);
    const peers = ['descent', 'lars', 'glmnet'].map((peer) => measurePeer(instance, peer, bound));
    const ours = accurate.result.seconds.solve;
    const shown = peers.map((seconds) => (seconds < Infinity ? digits(seconds) : '–'));
    times.push([name, digits(ours), ...shown, `${digits(Math.min(...peers) / ours)}×`]);

    const { result, seconds, peak } = certified;
    const allowed = 1.3 * instance.bytes + 200e6 + 30e6 * result.ranks;
    const memory = [
      megabytes(peak),
      `${megabytes(allowed)}, ${peak <= allowed ? 'met' : 'missed'}`,
    ];
    resources.push([
      name,
      digits(result.seconds.solve),
      digits(seconds),
      result.iterations,
      result.rounds,
      ...memory,
    ]);
  }
  console.log('Seconds to within 1e-6 of the optimum (– is over 60 s, or not applicable):\n');
  printTable(
    [
      'Instance',
      'proxfleet',
      'scikit-learn CD',
      'scikit-learn LARS',
      'glmnet',
      'Lead over the best',
    ],
    times,
  );
  console.log('proxfleet with default settings, which certify a duality gap of 1e-6:\n');
  printTable(
    [
      'Instance',
      'Solve (s)',
      'Whole command (s)',
      'Steps',
      'Rounds',
      'Peak memory',
      'Memory target',
    ],
    resources,
  );
}
