// A 100-point path with 5-fold cross-validation on the wide instance, beside cv.glmnet and LassoCV.
// All three get the same values of λ and the same folds.
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readArray, writeArray } from '@proxfleet/formats';
import { trainingRows } from '../../../packages/solvers/dist/regression/path/folds.js';
import { announce } from '../cases.js';
import { cacheFolder } from '../folders.js';
import { lassoInstance } from '../lasso/instance.js';
import { solveInstance, solveOnce, TOLERANCES } from '../lasso/solvers.js';
import { bestOfThree, python, solveSeconds } from '../measure.js';
import { measurePeer } from '../peer.js';
import { duration } from '../tables.js';
import { speedTarget, wholeCommand } from '../target-rows.js';

const PATH = { pathLength: 100, minRatio: 0.02, folds: 5 };
const PATIENCE = 120;
/** A run that takes longer than this many seconds is not repeated, as in walk.py. */
const LONG = 20;

const script = (name) => new URL(`../path/${name}.py`, import.meta.url);

async function pathInstance(name) {
  const { folder: source, matrix } = lassoInstance(name);
  const folder = cacheFolder(`path-${basename(source)}`);
  const [job, target] = [join(folder, 'job.json'), join(source, 'b.npy')];
  writeFileSync(job, JSON.stringify({ kind: 'regression', matrix, target, ...PATH }));
  const { shape } = await readArray({ path: target });
  const training = Array.from({ length: PATH.folds }, (_, k) =>
    trainingRows(shape[0], PATH.folds, k),
  );
  const values = new Float64Array(shape[0]).map((_, row) => training.findIndex((it) => !it[row]));
  await writeArray(join(folder, 'folds.npy'), {
    shape,
    order: 'row-major',
    values,
    complex: false,
  });
  return { folder, job };
}

function walkOurs(instance) {
  for (const tolerance of TOLERANCES) {
    announce(`proxfleet at a tolerance of ${tolerance.toExponential()}`);
    const run = () => solveInstance(instance, tolerance);
    const first = run();
    const { excess, chosen } = python(script('check'), [instance.folder, first.out]);
    if (!(excess <= 1)) continue;
    const best = solveSeconds(first) < LONG ? bestOfThree(run, solveSeconds, first) : first;
    return { ...best, chosen };
  }
  throw new Error('proxfleet was not accurate enough at any tolerance.');
}

export default async function path(name) {
  const instance = await pathInstance(name);
  const best = walkOurs(instance);
  const ours = solveSeconds(best);
  const defaults = duration(solveSeconds(solveOnce(instance)));
  const beside = `${wholeCommand(best)}; ${defaults} with default settings`;
  const rows = ['cv.glmnet', 'LassoCV'].map((peer) => {
    const parameters = [instance.folder, peer, best.chosen, PATIENCE];
    const other = measurePeer(`\`${peer}\``, () => python(script('peers'), parameters));
    if (other.seconds >= LONG) other.name += ', one run';
    return speedTarget(`Cross-validated path, ${name}`, { ours, beside, other, least: 3 });
  });
  return { rows };
}
