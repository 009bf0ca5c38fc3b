// Ten times the nonzeros: a tenth of the scale instance against a hundredth, with the same signal.
import { availableParallelism } from 'node:os';
import { scaleInstance } from '../lasso/instance.js';
import { solveByDefault } from '../lasso/solvers.js';
import { solveSeconds } from '../measure.js';
import { bytes, digits, duration } from '../tables.js';
import { costTarget } from '../target-rows.js';

export default function growth() {
  const [small, large] = [100, 10].map((shrink) => {
    const instance = scaleInstance(shrink);
    const run = solveByDefault(instance, ['--threads', availableParallelism()]);
    return { ...run, size: `${digits(instance.entries / 1e6)} million, support ${run.nonzeros}` };
  });
  const row = (what, figure, show) =>
    costTarget(`Ten times the nonzeros, ${what}`, {
      ours: figure(large),
      beside: large.size,
      other: { name: small.size, value: figure(small) },
      most: 12,
      show,
    });
  return { rows: [row('time', solveSeconds, duration), row('memory', ({ peak }) => peak, bytes)] };
}
