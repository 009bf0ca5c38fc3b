import { chooseMethod } from '../method.js';
import type { PursuitMethod, PursuitTraits } from './method.js';
import { drIpm } from './methods/dr-ipm.js';
import { fippp, ippp } from './methods/ippp.js';
import { cgIrls, irls } from './methods/irls.js';
import { pcmLog, pcmLp, pcmScad, plaScad } from './methods/reweighted-l1.js';
import { exponentOf } from './penalty.js';

/** In the order that `auto` tries them. The `pursuit` benchmark has the counts behind it. */
export const pursuitMethods: readonly PursuitMethod[] = [
  drIpm,
  fippp,
  plaScad,
  pcmScad,
  pcmLog,
  pcmLp,
  ippp,
  cgIrls,
  irls,
];

/** The method named, or for `auto` the best one. A bad pairing fails here, before any work. */
export function choosePursuitMethod(traits: PursuitTraits, id = 'auto'): PursuitMethod {
  const { penalty } = traits;
  const refusal = (method: PursuitMethod) =>
    exponentOf(penalty) === 1 || method.penalties.includes(penalty.type)
      ? method.refuses?.(traits)
      : `does not take the ${penalty.type} penalty`;
  return chooseMethod('basis-pursuit', pursuitMethods, refusal, id);
}
