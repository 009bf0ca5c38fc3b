/**
 * SCAD, ℓp and ℓ1 − ℓ2 on any operator: the steps of `fista-restart` with the penalty's own proximal
 * map, from the lasso's solution. For SCAD and ℓp a step with momentum is kept only if the objective
 * does not rise, as in Li and Lin (2015). The answer is a stationary point.
 */
import { Accelerated } from '../gradient/accelerated.js';
import { shrinking, thresholding } from '../gradient/proximal-rule.js';
import { LassoFirst } from '../lasso-first.js';
import type { Begin, RegressionMethod } from '../method.js';
import { fistaRestart } from './fista-restart.js';

export const concaveGradient: RegressionMethod<typeof fistaRestart.options> = {
  ...fistaRestart,
  id: 'concave-gradient',
  summary: 'The nonconvex penalties by accelerated proximal gradient, from the lasso solution.',
  paper: `${fistaRestart.paper} and the safeguard of Li and Lin (2015)`,
  penalties: ['l1', 'l1-l2', 'scad', 'lp'],
  begin(problem, beginning) {
    const rule = problem.penalty.type === 'l1-l2' ? shrinking : thresholding;
    const lasso: Begin = (convex, from) =>
      new Accelerated(convex, shrinking, beginning.options, from);
    const concave: Begin = (stated, from) => new Accelerated(stated, rule, beginning.options, from);
    return new LassoFirst(problem, { lasso, concave }, beginning);
  },
};
