import { chooseMethod } from '../method.js';
import type { SplitMethod } from './method.js';
import * as pdfp from './methods/pdfp.js';
import { slin } from './methods/slin.js';
import type { SplitProblem } from './problem.js';
import { isHeavy } from './roles.js';

export const splitMethods: readonly SplitMethod[] = [
  pdfp.pdfp,
  pdfp.pdfpGradient,
  pdfp.pdfpDualConstraint,
  pdfp.pdfpDualData,
  pdfp.pdfpBlockImplicit,
  pdfp.pdfpConstrained,
  pdfp.pdfpConstrainedProx,
  slin,
];

/**
 * Gradient steps slow down with the condition number, and multipliers only with its root, so smooth
 * terms go into the dual. Least squares with few rows is solved exactly, which is better still.
 */
function bestFor({ blocks, terms }: SplitProblem): SplitMethod {
  if (blocks.length > 1) return pdfp.pdfpConstrainedProx;
  const squares = terms.filter((term) => isHeavy(term) && term.f.form?.type === 'squared-l2');
  const rows = squares.reduce((sum, { operator }) => sum + operator.rows, 0);
  return rows > 0 && rows <= pdfp.BLOCK_ROWS ? pdfp.pdfpBlockImplicit : pdfp.pdfpDualData;
}

/** The method named, or for `auto` the best one. A bad pairing fails here, before any work. */
export function chooseSplitMethod(kind: string, problem: SplitProblem, id = 'auto'): SplitMethod {
  const best = bestFor(problem);
  const offered = splitMethods.filter((method) => method.kinds.includes(kind) && method !== best);
  return chooseMethod(kind, [best, ...offered], (method) => method.refuses(problem), id);
}
