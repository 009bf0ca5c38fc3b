// The papers' test problems, and methods stepped by hand in this thread.
import { SoloCommunicator } from '@proxfleet/collectives/internal';
import { Random } from '@proxfleet/core/internal';
import { identity, matrixOperator } from '@proxfleet/operators';
import { chooseSplitMethod, parseOptions } from '@proxfleet/solvers/internal';
import { grid, stored, times } from '../support/lasso.js';

/** Entries uniform on (−1, 1) from the MINSTD stream with seed 1, by rows. */
export function uniform(rows, columns) {
  const random = new Random(1);
  return grid(rows, columns, () => 2 * random.uniform() - 1);
}

export const noisy = (clean, level) =>
  clean.map((value, i) => value + level * Math.sin((i + 1) ** 2));
export const tenfold = (levels) => levels.flatMap((level) => Array(10).fill(level));
export const observe = (A, x, level) => noisy(times(A, x), level);
export const asOperator = (A) => matrixOperator(stored(A, 'row-major'));

/** f(operator·x − target); a number in place of the operator is the identity of that size. */
export const term = (f, operator, target?, from = 0) => ({
  name: 'term',
  from,
  f,
  operator: typeof operator === 'number' ? identity(operator) : operator,
  target: target && Float64Array.from(target),
});

export function begin(id, blocks, terms, options = {}, saved?) {
  const problem = { size: blocks.reduce((a, b) => a + b), blocks, terms };
  const method = chooseSplitMethod('composite', problem, id);
  const plan = method.plan(problem, parseOptions(method, options));
  return plan.begin(new SoloCommunicator(), [0, plan.extent], { tolerance: 0, saved });
}

/** The steps until `reached` holds of the iteration; Infinity if `most` are not enough. */
export function stepsUntil(iteration, most, reached) {
  for (let steps = 1; steps <= most; steps++) {
    iteration.step();
    if (reached(iteration)) return steps;
  }
  return Infinity;
}

export const advance = (iteration, steps) => void stepsUntil(iteration, steps, () => false);

export const within = (optimum, gap) => (iteration) =>
  Math.abs(iteration.assess().objective - optimum) <= gap * optimum;
