// Passes over the wide instance, which is too large for the cache.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { lassoInstance } from '../lasso/instance.js';
import { solveInstance } from '../lasso/solvers.js';
import { bestOfThree, node, python, solveSeconds } from '../measure.js';
import { measurePeer } from '../peer.js';
import { bytes } from '../tables.js';
import { speedTarget } from '../target-rows.js';

const REPEATS = 40;
const STEPS = 100;

const script = (name) => new URL(`../streaming/${name}`, import.meta.url);

function product(instance) {
  const threads = availableParallelism();
  const parameters = [instance.matrix, join(instance.folder, 'b.npy'), REPEATS, threads];
  const [{ seconds: ours, square }] = node(script('ours.js'), parameters);
  const other = measurePeer('OpenBLAS `dgemv`', () => python(script('peer.py'), parameters));
  if (!other.missing && !(Math.abs(square / other.square - 1) < 1e-10))
    throw new Error('proxfleet and OpenBLAS disagree on the product.');
  const beside = `${bytes(instance.bytes / ours)}/s`;
  return speedTarget(`Aᵀr, wide, ${threads} threads`, { ours, beside, other, least: 0.8 });
}

function threads(instance) {
  const [one, two] = [1, 2].map((count) => {
    const flags = ['--method', 'fista-restart', '--max-iter', STEPS, '--threads', count];
    return solveSeconds(bestOfThree(() => solveInstance(instance, undefined, flags), solveSeconds));
  });
  const other = { name: 'one thread', seconds: one };
  return speedTarget(`Two threads, ${STEPS} steps of \`fista-restart\`, wide`, {
    ours: two,
    other,
    least: 1.7,
  });
}

export default function streaming(name) {
  return { rows: [{ product, threads }[name](lassoInstance('wide'))] };
}
