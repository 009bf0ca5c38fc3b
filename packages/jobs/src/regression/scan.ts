import { chooseRegressionMethod, formOf, isConvex } from '@proxfleet/solvers/internal';
import { openSystem, refuseIf, type SystemShape } from '../inputs/linear-system.js';
import { layoutOf } from '../inputs/system-layout.js';
import { loadSystem } from '../inputs/system-shard.js';
import type { Scan } from '../kind.js';
import type { RegressionInput } from './rank.js';
import type { RegressionJob } from './schema.js';

/**
 * At one λ a block method makes only some ten passes, so a pass must be this much longer for another
 * thread to earn its start.
 */
const BRIEF = { dense: 12, sparse: 4 };

export async function scanRegression(
  job: RegressionJob,
  signal?: AbortSignal,
): Promise<Scan<RegressionInput>> {
  const system = await openSystem(job, signal);
  const { shape, target, start, coding, notes } = system;
  checkModel(job, shape);
  const { penalty, positive, intercept, standardize } = job;
  const traits = { ...shape, penalty, positive, intercept, standardize, form: formOf(job) };
  const method = chooseRegressionMethod(traits, job.method, job.options);

  const { needsColumns } = method;
  const layout = layoutOf(system, method.partition(traits), job.partition, needsColumns);
  const { lambda, alpha, lambdaRatio, radius, noise, folds, pathLength, minRatio, options } = job;
  if (needsColumns && traits.form === 'lambda')
    layout.work /= BRIEF[shape.storage === 'sparse' ? 'sparse' : 'dense'];
  const strength = { lambda, alpha, lambdaRatio, radius, noise, folds, pathLength, minRatio };
  const settings = { ...strength, options, start };
  const common = { kind: job.kind, traits, method: method.id, target, settings };
  return {
    method,
    layout,
    notes,
    details: { coding, ...(!isConvex(penalty) && { nonconvex: true }) },
    async load(runs, signal) {
      const convert = await loadSystem(
        system,
        { axis: layout.partition, runs, needsColumns },
        signal,
      );
      return () => ({ ...common, system: convert() });
    },
  };
}

function checkModel(job: RegressionJob, { rows, columns, complex, storage }: SystemShape): void {
  for (const key of ['positive', 'intercept', 'standardize'] as const) {
    refuseIf(complex && job[key], `The data is complex, and ${key} needs real data.`);
  }
  if (job.penalty.type === 'group') {
    const k = job.penalty.groups.findIndex((group) => group.some((index) => index >= columns));
    const size = `The matrix is ${rows} × ${columns}`;
    refuseIf(k >= 0, `${size}, but groups[${k}] names a column past its last, ${columns - 1}.`);
  }
  refuseIf(job.standardize && storage === 'operator', 'standardize needs a stored matrix.');
}
