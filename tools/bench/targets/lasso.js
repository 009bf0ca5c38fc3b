// Time to an objective within 1e-6 of the optimum, beside scikit-learn and glmnet.
import { lassoInstance } from '../lasso/instance.js';
import {
  ACCURACY,
  judge,
  PEERS,
  solveByDefault,
  solveInstance,
  TIGHT,
  TOLERANCES,
  walkPeers,
} from '../lasso/solvers.js';
import { bestOfThree, solveSeconds } from '../measure.js';
import { fastestPeer, peerSeconds } from '../peer.js';
import { digits } from '../tables.js';
import { speedTarget, wholeCommand } from '../target-rows.js';

/**
 * The lead wanted over the best of all peers, and over the best that Debian has. The second is
 * larger where skglm is known to be faster still.
 */
const LEADS = {
  wide: { best: 3, expected: 'descent', least: 5.3 },
  tall: { best: 1.5, expected: 'descent', least: 1.5 },
  text: { best: 3, expected: 'glmnet', least: 12 },
  coherent: { best: 2, expected: 'lars', least: 2 },
};
const PATIENCE = { least: 3, most: 60 };

function walkOurs(instance) {
  const tight = solveInstance(instance, TIGHT, ['--time-limit', 20]);
  const all = [...TOLERANCES.map((tol) => solveInstance(instance, tol)), tight];
  const { runs, bound } = judge(instance, all);
  const points = runs.map((run) => [solveSeconds(run), (run.objective / bound - 1) / ACCURACY]);
  const last = TOLERANCES.findIndex((_, k) => points[k][1] <= 1);
  if (last < 0) throw new Error('proxfleet was not accurate enough at any tolerance.');
  const again = () => solveInstance(instance, TOLERANCES[last]);
  const best = bestOfThree(again, solveSeconds, runs[last]);
  points[last][0] = solveSeconds(best);
  return { best, points: points.slice(0, last + 1), bound };
}

export default function lasso(name) {
  const instance = lassoInstance(name);
  const { best, points, bound } = walkOurs(instance);
  const defaults = solveByDefault(instance);
  const { expected, ...leads } = LEADS[name];
  const peers = walkPeers(instance, { bound, expected, ...PATIENCE });

  const ours = solveSeconds(best);
  const beside = wholeCommand(best);
  const [named, fastest] = [peers.find((it) => it.name === PEERS[expected]), fastestPeer(peers)];
  const rows = [speedTarget(`Lasso, ${name}`, { ours, beside, other: named, least: leads.least })];
  // Without the expected winner, the best of the rest would flatter proxfleet.
  if (fastest !== named && !named.missing)
    rows.push(
      speedTarget(`Lasso, ${name}, fastest peer`, { ours, other: fastest, least: leads.best }),
    );
  const details = {
    Instance: name,
    'proxfleet, default settings': digits(solveSeconds(defaults)),
    Steps: defaults.result.iterations,
    Nonzeros: defaults.nonzeros,
    ...Object.fromEntries(peers.map((peer) => [peer.name, peerSeconds(peer)])),
  };
  const panel = { name, walks: [{ name: 'proxfleet', points }, ...peers] };
  return { rows, tables: { lasso: [details] }, panel };
}
