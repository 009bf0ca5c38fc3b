// Runs proxfleet or a peer on a lasso instance, and has NumPy judge the answers.
import { join } from 'node:path';
import { scratchPath } from '../folders.js';
import { bestOfThree, proxfleet, python, solveSeconds } from '../measure.js';
import { isInstalled, measurePeer } from '../peer.js';

export const ACCURACY = 1e-6;
export const TOLERANCES = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
/** A run at this tolerance proves the bound that all others are measured from. */
export const TIGHT = 1e-9;
export const PEERS = {
  descent: 'scikit-learn CD',
  lars: 'scikit-learn LARS',
  glmnet: 'glmnet',
  skglm: 'skglm',
  celer: 'celer',
};
/** Debian has neither. */
const OPTIONAL = ['skglm', 'celer'];

const script = (name) => new URL(`${name}.py`, import.meta.url);

/** With no `tol`, the settings are the defaults. */
export function solveInstance({ job }, tol, flags = []) {
  const out = scratchPath(`out-${tol ?? 'default'}`);
  return {
    ...proxfleet(['solve', job, ...(tol ? ['--tol', tol] : []), ...flags, '--out', out]),
    out,
  };
}

/** One run with default settings, which must converge. */
export function solveOnce(instance, flags) {
  const run = solveInstance(instance, undefined, flags);
  if (run.result.status === 'converged') return run;
  throw new Error(`the solve is ${run.result.status}.`);
}

/** Adds each run's `objective`, `gap` and `nonzeros`, and gives the best `bound` of them all. */
export function judge({ folder }, runs) {
  const points = python(script('check'), [folder, ...runs.map(({ out }) => join(out, 'x.npy'))]);
  return {
    runs: points.map((it, k) => ({ ...runs[k], ...it, gap: 1 - it.bound / it.objective })),
    bound: Math.max(...points.map(({ bound }) => bound)),
  };
}

/** The margin is for the rounding of a gap that is computed twice. */
export const isCertified = ({ result, gap }) =>
  result.status === 'converged' && gap <= 1.001 * ACCURACY;

/** The best of three runs with default settings, whose certificate NumPy must confirm. */
export function solveByDefault(instance, flags) {
  const best = bestOfThree(() => solveInstance(instance, undefined, flags), solveSeconds);
  const [run] = judge(instance, [best]).runs;
  if (isCertified(run)) return run;
  throw new Error(`the solve is ${run.result.status}, and NumPy finds a gap of ${run.gap}.`);
}

function walkPeer({ folder, matrix }, peer, { bound, patience }) {
  if (OPTIONAL.includes(peer) && !isInstalled(peer))
    return { name: PEERS[peer], missing: 'it is not installed' };
  if (peer === 'lars' && matrix.endsWith('.npz'))
    return { name: PEERS.lars, missing: 'it takes only dense data' };
  return measurePeer(PEERS[peer], () => python(script('peers'), [folder, peer, bound, patience]));
}

/**
 * Every peer's walk, in the order of `PEERS`. The `expected` winner goes first, and the others are
 * stopped once they take twice as long as the best so far, or after `least` seconds if that is more.
 */
export function walkPeers(instance, { bound, expected, least, most }) {
  const walks = {};
  let patience = most;
  for (const peer of new Set([expected, ...Object.keys(PEERS)])) {
    walks[peer] = walkPeer(instance, peer, { bound, patience });
    const enough = Math.ceil(2 * (walks[peer].seconds ?? most));
    patience = Math.min(patience, Math.max(least, enough));
  }
  return Object.keys(PEERS).map((peer) => walks[peer]);
}
