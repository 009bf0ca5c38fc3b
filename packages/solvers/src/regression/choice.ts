import { chooseMethod } from '../method.js';
import { reweightedRegressions } from '../pursuit/regressions.js';
import { cyclicRegressions } from '../restoration/regressions.js';
import { pdfp, pdfpBlockImplicit, pdfpDualData, pdfpGradient } from '../splitting/methods/pdfp.js';
import type { RegressionMethod, RegressionTraits } from './method.js';
import { fistaRestart } from './methods/fista-restart.js';
import { pbcHomotopy } from './methods/pbc-homotopy.js';
import { pbcdcaHomotopy } from './methods/pbcdca-homotopy.js';
import { bestForStructure, pdfpRegression, slinRegression } from './methods/splitting.js';
import { workingSet } from './methods/working-set.js';
import { simplest } from './problem.js';
import { isStructured } from './structured.js';

/** In the order that `auto` tries them. */
export const regressionMethods: readonly RegressionMethod[] = [
  workingSet,
  pbcHomotopy,
  pbcdcaHomotopy,
  fistaRestart,
  ...[pdfpDualData, pdfpBlockImplicit, pdfpGradient, pdfp].map(pdfpRegression),
  ...reweightedRegressions,
  ...cyclicRegressions,
  slinRegression,
];

/** The method named, or for `auto` the best one. A bad pairing fails here, before any work. */
export function chooseRegressionMethod(given: RegressionTraits, id = 'auto'): RegressionMethod {
  const traits = { ...given, penalty: simplest(given.penalty) };
  const { type } = traits.penalty;
  const refusal = (method: RegressionMethod) =>
    method.penalties.includes(type) ? method.refuses(traits) : `does not take the ${type} penalty`;
  const structured = isStructured(traits.penalty) && id === 'auto' && !traits.complex;
  const best = structured ? bestForStructure(traits) : id;
  return chooseMethod('regression', regressionMethods, refusal, best);
}
