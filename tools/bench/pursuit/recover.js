import { SoloCommunicator } from '@proxfleet/collectives';
import { IndexMap } from '@proxfleet/core';
import { ShardedOperator, workOf } from '@proxfleet/operators';
import { beginPursuit, choosePursuitMethod, drive, pursuitPenaltySchema } from '@proxfleet/solvers';

/** What the solvers take for an instance, on one rank in this thread. */
export function partsOf(
  { operator, target, noise = 0 },
  { penalty = { type: 'l1' }, lambda } = {},
) {
  const sharding = {
    comm: new SoloCommunicator(),
    axis: 'columns',
    shard: new IndexMap(operator.columns),
  };
  return {
    operator: new ShardedOperator(operator, sharding),
    work: workOf(operator),
    rowGram: operator.rowGram,
    stored: operator.stored,
    target,
    noise,
    penalty: pursuitPenaltySchema.parse(penalty),
    lambda,
  };
}

/** Solves a basis-pursuit job without the cost of starting a thread. */
export function recover(instance, { method: id, tol = 1e-6, maxIter, options, ...job } = {}) {
  const parts = partsOf(instance, job);
  const method = choosePursuitMethod({ ...instance.operator, penalty: parts.penalty }, id);
  const run = beginPursuit(method, parts, { tolerance: tol, options, start: job.start });
  const limits = { tolerance: tol, maxIterations: maxIter, onAssessment: job.onAssessment };
  const outcome = drive(run.iteration, parts.operator.comm, limits);
  return { ...outcome, ...run.conclude(outcome.x), method: method.id };
}
