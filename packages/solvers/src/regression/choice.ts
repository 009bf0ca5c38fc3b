import { ProxfleetError } from '@proxfleet/core';
import { chooseMethod, parseOptions } from '../method.js';
import { reweightedRegressions } from '../pursuit/regressions.js';
import { cyclicRegressions } from '../restoration/regressions.js';
import { pdfp, pdfpBlockImplicit, pdfpDualData, pdfpGradient } from '../splitting/methods/pdfp.js';
import type { RegressionMethod, RegressionTraits } from './method.js';
import { concaveDescent } from './methods/concave-descent.js';
import { concaveGradient } from './methods/concave-gradient.js';
import { fistaRestart } from './methods/fista-restart.js';
import { iga, rigaR } from './methods/inertial-gradient.js';
import { igpm, igpmArmijo, igpmBb } from './methods/inexact-projection.js';
import { lpRlsBisect } from './methods/lp-rls-bisect.js';
import { lpRls } from './methods/lp-rls.js';
import { nonnegativeIpm } from './methods/nonnegative-ipm.js';
import { pbcHomotopy } from './methods/pbc-homotopy.js';
import { pbcdcaHomotopy } from './methods/pbcdca-homotopy.js';
import { pgGcgm, pgSf } from './methods/projected-gradient.js';
import { smoothingCg } from './methods/smoothing-cg.js';
import { bestForStructure, pdfpRegression, slinRegression } from './methods/splitting.js';
import { workingSet } from './methods/working-set.js';
import { isConvex, NONCONVEX, simplest } from './problem.js';
import { isStructured } from './structured.js';

/** In the order that `auto` tries them, where `preferred` names none. */
export const regressionMethods: readonly RegressionMethod[] = [
  workingSet,
  pbcHomotopy,
  pbcdcaHomotopy,
  concaveDescent,
  fistaRestart,
  concaveGradient,
  pgGcgm,
  pgSf,
  igpmBb,
  igpmArmijo,
  igpm,
  rigaR,
  iga,
  smoothingCg,
  nonnegativeIpm,
  lpRls,
  lpRlsBisect,
  ...[pdfpDualData, pdfpBlockImplicit, pdfpGradient, pdfp].map(pdfpRegression),
  ...reweightedRegressions,
  ...cyclicRegressions,
  slinRegression,
];

/** The method named, or for `auto` the best one. A bad pairing or option fails here, before any work. */
export function chooseRegressionMethod(
  given: RegressionTraits,
  id = 'auto',
  options?: Record<string, unknown>,
): RegressionMethod {
  const traits = { ...given, penalty: simplest(given.penalty) };
  const named = id === 'auto' ? preferred(traits) : id;
  const method = chooseMethod('regression', regressionMethods, (it) => refusal(it, traits), named);
  const parsed = parseOptions(method, options);
  const objection = method.refusesOptions?.(parsed, traits);
  if (objection) throw new ProxfleetError('input', `${method.id} ${objection}.`);
  return method;
}

function refusal(method: RegressionMethod, traits: RegressionTraits): string | undefined {
  const { penalty, form } = traits;
  if (!method.penalties.includes(penalty.type)) {
    const convexOnly =
      !isConvex(penalty) && !method.penalties.some((type) => NONCONVEX.includes(type));
    return convexOnly ? 'needs a convex penalty' : `does not take the ${penalty.type} penalty`;
  }
  // Under a nonconvex penalty ‖x‖₁ jumps as λ moves, so no search for λ can be sure to meet a radius.
  if (form === 'radius' && method.form !== 'radius' && penalty.type !== 'l1')
    return `takes no radius with the ${penalty.type} penalty`;
  return method.refuses(traits);
}

/** Where the first method that accepts a problem is not the best. The `regression` benchmark has the figures. */
function preferred(traits: RegressionTraits): string {
  const { penalty, form, storage, complex, positive } = traits;
  if (isStructured(penalty) && !complex) return bestForStructure(traits);
  if (storage !== 'operator' && !complex) return 'auto';
  if (penalty.type === 'lp') return lpRls.refuses(traits) ? 'auto' : lpRls.id;
  if (penalty.type !== 'l1' || form === 'path') return 'auto';
  // An interior point method cannot start warm, so it loses where it would be started many times.
  if (positive && form !== 'radius') return nonnegativeIpm.id;
  return form === 'lambda' ? 'auto' : igpmBb.id;
}
