// The whole `fit` command on a small table, beside Python importing scikit-learn and fitting.
import { writeFileSync } from 'node:fs';
import { Random } from '@proxfleet/core/internal';
import { readResult } from '@proxfleet/jobs';
import { scratchPath } from '../folders.js';
import { bestOfThree, proxfleet, python, timed, wholeSeconds } from '../measure.js';
import { measurePeer } from '../peer.js';
import { speedTarget } from '../target-rows.js';

const [ROWS, COLUMNS] = [1000, 20];
const PEER = new URL('../small-fit/peer.py', import.meta.url);
/** The two draw different folds, so they may choose different values of λ. */
const CASES = {
  alpha: { work: 'one λ', peer: 'Lasso', alpha: [0.05], agreement: 1e-3 },
  'cross-validation': { work: 'cross-validated', peer: 'LassoCV', alpha: [], agreement: 0.1 },
};

function writeTable(path) {
  const random = new Random(1);
  const lines = Array.from({ length: ROWS }, () => {
    const x = Array.from({ length: COLUMNS }, () => random.normal());
    return [3 * x[0] - 2 * x[1] + x[2] + random.normal(), ...x].map((it) => it.toFixed(4));
  });
  const header = ['y', ...Array.from({ length: COLUMNS }, (_, j) => `x${j}`)];
  writeFileSync(path, `${[header, ...lines].join('\n')}\n`);
}

export default async function smallFit(name) {
  const { work, peer, alpha, agreement } = CASES[name];
  const [table, out] = ['table.csv', 'fit'].map(scratchPath);
  writeTable(table);
  const flags = ['--target', 'y', '--out', out, ...alpha.flatMap((it) => ['--alpha', it])];
  const { seconds: ours } = bestOfThree(() => proxfleet(['fit', table, ...flags]), wholeSeconds);
  const run = () => timed(() => ({ x: python(PEER, [table, ...alpha]) }));
  const other = measurePeer(`Python with \`${peer}\``, () => bestOfThree(run, wholeSeconds));
  const { x } = await readResult(out);
  if (other.x?.some((value, j) => !(Math.abs(value - x[j]) <= agreement)))
    throw new Error('proxfleet and scikit-learn disagree on the coefficients.');
  const title = `\`fit\` on 1,000 rows, ${work}, whole command`;
  return { rows: [speedTarget(title, { ours, other, least: 1 })] };
}
