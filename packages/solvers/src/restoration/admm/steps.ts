// ADMM's steps. Each is the size of a term's multipliers over that of its argument, so none depends
// on the image's units. The factors took the fewest iterations over a range of blurs and noises.
import type { RestorationProblem } from '../problem.js';

const [SQUARED, ABSOLUTE, PENALTY] = [0.2, 0.75, 0.4];
/** A flat answer has no roughness, and would make the steps infinite. */
const LEAST_ROUGHNESS = 1e-3;
const [FIRST_RETUNING, LAST_RETUNING] = [5, 2560];

/** A guess at the mean size of Rx at the answer. */
export function firstRoughness({ contrast }: RestorationProblem): number {
  return 0.2 * contrast;
}

/** Ever more rarely and at last never, so that the proof for fixed steps holds from then on. */
export function retunesAt(step: number): boolean {
  const doublings = Math.log2(step / FIRST_RETUNING);
  return doublings >= 0 && Number.isInteger(doublings) && step <= LAST_RETUNING;
}

/** σ for the loss, the penalty and the bound, given the mean size of Rx. */
export function stepsFor(problem: RestorationProblem, roughness: number): number[] {
  const { loss, lambda, knee = 0 } = problem.model;
  const unit = problem.contrast || Math.abs(problem.mean) || 1;
  const size = Math.max(roughness, LEAST_ROUGHNESS * unit);
  const forLoss = loss === 'squared-l2' ? SQUARED : 1 / (size / ABSOLUTE + knee / SQUARED);
  const forPenalty = (PENALTY * lambda) / size;
  return [forLoss, forPenalty, Math.min(Math.max(forPenalty, 1e-4 * forLoss), forLoss)];
}
