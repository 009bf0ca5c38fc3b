import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { ratio } from '../../routines/ratio.js';
import type { Setting, Stepper } from '../method.js';
import { Descent } from './descent.js';
import { equilibrate } from './equilibration.js';

const FIRST_μ = 0.3;
/** Below this, rounding in the gradient would hide the pull of the anchor. */
const LEAST_μ = 1e-8;
/** A subproblem is solved once its error is no more than this times the multipliers' move (Rockafellar, 1976). */
const ACCURACY = 1;

/**
 * The solution nearest an anchor a, by the method of multipliers: minimise ½μ‖x − a‖² plus the
 * proximity of B·x + shift, take the excess that is left as the next shift, and lower μ where that
 * gains too little. The multipliers are weights∘excess/μ.
 */
export function nearestByMultipliers(setting: Setting, anchor: Float64Array): Stepper {
  const { stack, x, saved, starts } = setting;
  const { domain } = stack;
  const metric = equilibrate(setting, false);
  const weights = metric.weights.all;
  const inverses = weights.map((weight) => 1 / weight);
  const shift = saved ? stack.restore(saved.shift as SavedVector, starts) : stack.zeros();
  const augmentation = { anchor, shift, μ: (saved?.μ as number | undefined) ?? FIRST_μ };
  const descent = new Descent(setting, x, metric, augmentation);
  const [move, pulled, away] = [stack.zeros(), stack.zeros(), domain.zeros()];
  let lastMove = Infinity;

  /** ‖gradient‖, ‖x − a‖, and the weighted norm of B·x less the nearest point of the shifted sets. */
  function measure(): number[] {
    kernels.multiply(inverses, descent.pull.all, move.all);
    kernels.axpy(-1, shift.all, move.all);
    kernels.multiply(weights, move.all, pulled.all);
    kernels.combine(1, x, -1, anchor, away);
    const mine = Number(domain.sharded || domain.comm.rank === 0);
    const sums = Float64Array.from([descent.gradient, away, away], (v) => mine * kernels.dot(v, v));
    sums[2] = stack.pieces.reduce(
      (sum, { counts }, k) => (counts ? sum + kernels.dot(move.parts[k], pulled.parts[k]) : sum),
      0,
    );
    domain.comm.allreduce(sums);
    return Array.from(sums, Math.sqrt);
  }

  return {
    step() {
      descent.step();
      const [gradient, , moved] = measure();
      const { μ } = augmentation;
      if (!(gradient <= ACCURACY * Math.sqrt(μ) * moved) || moved === 0) return;
      const factor = moved > 0.8 * lastMove ? Math.max(0.3, LEAST_μ / μ) : 1;
      kernels.combine(factor, shift.all, factor, move.all, shift.all);
      [augmentation.μ, lastMove] = [factor * μ, moved];
      if (factor < 1) descent.rescale();
      descent.refresh();
    },
    optimality() {
      const [gradient, distance, moved] = measure();
      const force = augmentation.μ * distance;
      const slack = Math.sqrt(descent.misfit) * moved;
      return Math.max(ratio(gradient, force), ratio(slack, force * distance));
    },
    save: () => ({ shift: stack.save(shift, starts), μ: augmentation.μ }),
  };
}
