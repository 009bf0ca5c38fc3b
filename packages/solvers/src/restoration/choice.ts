import type { Iteration, State } from '../driver/iteration.js';
import { chooseMethod, parseOptions } from '../method.js';
import type { RestorationMethod, RestorationTraits } from './method.js';
import { cyclicGp } from './methods/cyclic-gp.js';
import { ladIpm, lmnIpm } from './methods/lad-lmn-ipm.js';
import { spectralAdmm } from './methods/spectral-admm.js';
import type { RestorationProblem } from './problem.js';

/** In the order that `auto` tries them. */
export const restorationMethods: readonly RestorationMethod[] = [
  cyclicGp,
  spectralAdmm,
  ladIpm,
  lmnIpm,
];

/** The method named, or for `auto` the best one, with the best loss and penalty that it takes. */
export function chooseRestoration(traits: RestorationTraits, id: string) {
  const offer = (method: RestorationMethod) => ({
    method,
    loss: traits.losses.filter((loss) => method.losses.includes(loss))[0],
    penalty: traits.penalties.filter((penalty) => method.penalties.includes(penalty))[0],
  });
  const refusal = (method: RestorationMethod) => {
    const { loss, penalty } = offer(method);
    if (!loss || (id === 'auto' && loss !== traits.losses[0]))
      return `is for ${method.losses.includes('l1') ? 'impulse or mixed' : 'Gaussian'} noise`;
    return penalty ? method.refuses(traits) : `does not take the ${traits.penalties[0]} penalty`;
  };
  return offer(chooseMethod('restoration', restorationMethods, refusal, id));
}

/** Collective. Begins a method that `planRestoration` chose. */
export function beginRestoration(
  id: string,
  problem: RestorationProblem,
  beginning: { options?: Record<string, unknown>; start?: Float64Array; saved?: State } = {},
): Iteration {
  const method = chooseMethod('restoration', restorationMethods, () => undefined, id);
  return method.begin(problem, { ...beginning, options: parseOptions(method, beginning.options) });
}
