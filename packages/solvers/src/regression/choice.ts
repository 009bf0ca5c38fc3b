import { ProxfleetError, suggestion } from '@proxfleet/core';
import type { RegressionMethod, RegressionTraits } from './method.js';
import { fistaRestart } from './methods/fista-restart.js';
import { pbcHomotopy } from './methods/pbc-homotopy.js';
import { pbcdcaHomotopy } from './methods/pbcdca-homotopy.js';
import { workingSet } from './methods/working-set.js';

/** In the order that `auto` tries them. */
export const regressionMethods: readonly RegressionMethod[] = [
  workingSet,
  pbcHomotopy,
  pbcdcaHomotopy,
  fistaRestart,
];

/** The method named, or for `auto` the best one. A bad pairing fails here, before any work. */
export function chooseRegressionMethod(traits: RegressionTraits, id = 'auto'): RegressionMethod {
  const able = regressionMethods.filter((method) => !method.refuses(traits));
  const chosen = id === 'auto' ? able[0] : able.find((method) => method.id === id);
  if (chosen) return chosen;
  const ids = (list: readonly RegressionMethod[]) => list.map((method) => method.id);
  const named = regressionMethods.find((method) => method.id === id);
  const reasons = regressionMethods.map((method) => `${method.id} ${method.refuses(traits)}`);
  const advice =
    able.length > 0
      ? `These solve this problem: ${ids(able).join(', ')}.`
      : `No method solves this problem: ${reasons.join('; ')}.`;
  const cause = named
    ? `${id} ${named.refuses(traits)}. `
    : `There is no regression method "${id}".${suggestion(id, ids(regressionMethods))} `;
  throw new ProxfleetError('input', id === 'auto' ? advice : cause + advice);
}
