// What λ is measured against, so that no default depends on the data's units. All of it is collective.
import { expand } from '@proxfleet/collectives/internal';
import { lpThreshold, magnitude } from '@proxfleet/prox/internal';
import { entryKind, l1Share, strongestCorrelation, type RegressionProblem } from './problem.js';
import { isStructured, vanishingLambda } from './structured.js';

/** The λ of `lambdaRatio: 1`. For a pure ridge, it is a λ at which x is tiny. */
export function lambdaUnit(problem: RegressionProblem): number {
  const { operator, penalty, positive } = problem;
  if (isStructured(penalty))
    return vanishingLambda(penalty, expand(operator.domain.save(problem.correlations())), positive);
  const strongest = strongestCorrelation(problem);
  if (penalty.type !== 'lp' || strongest === 0) return strongest / (l1Share(penalty) || 1e-3);
  return strongest * (strongest / problem.squaredNorm()) ** (1 - penalty.p);
}

/** Where a path starts: the smallest λ at which no entry leaves zero. */
export function largestLambda(problem: RegressionProblem): number {
  const { operator, penalty, columns } = problem;
  if (penalty.type !== 'lp' || !columns) return lambdaUnit(problem);
  const [correlations, kind, { p }] = [problem.correlations(), entryKind(problem), penalty];
  let largest = 0;
  columns.squares.forEach((square, j) => {
    const reach = magnitude(correlations, j, kind) / (square * lpThreshold(1, p));
    if (square > 0) largest = Math.max(largest, square * reach ** (2 - p));
  });
  return operator.domain.total(largest, 'max');
}
