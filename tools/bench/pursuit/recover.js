import { SoloCommunicator } from '@proxfleet/collectives/internal';
import { IndexMap } from '@proxfleet/core/internal';
import { ShardedOperator, StoredShard, workOf } from '@proxfleet/operators/internal';
import {
  beginPursuit,
  beginRegression,
  choosePursuitMethod,
  chooseRegressionMethod,
  drive,
  penaltySchema,
  pursuitPenaltySchema,
} from '@proxfleet/solvers/internal';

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

/** What the solvers take for an instance as a regression. Its matrix, if it has one, is stored. */
export function modelOf({ matrix, operator, target }, penalty = { type: 'l1' }) {
  const stored = matrix && new StoredShard(matrix, 'columns');
  return {
    operator: new ShardedOperator(stored?.operator ?? operator, stored?.sharding),
    stored,
    target,
    penalty: penaltySchema.parse(penalty),
    positive: false,
    intercept: false,
    standardize: false,
  };
}

/** Solves a regression job in the same way. */
export function regress(instance, { method: id, tol = 1e-6, maxIter, penalty, ...settings }) {
  const model = modelOf(instance, penalty);
  const storage = model.stored ? 'dense' : 'operator';
  const { rows, columns, complex = false } = instance.operator;
  const method = chooseRegressionMethod({ ...model, rows, columns, complex, storage }, id);
  const run = beginRegression(method, model, { ...settings, tolerance: tol });
  const limits = { tolerance: tol, maxIterations: maxIter };
  const outcome = drive(run.iteration, model.operator.comm, limits);
  return { ...outcome, ...run.conclude(outcome.x), method: method.id };
}
