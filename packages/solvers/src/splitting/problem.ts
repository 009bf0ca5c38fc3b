import type { Operator } from '@proxfleet/operators';
import type { ProxFunction } from '@proxfleet/prox';

/** f(operator·x[from…] − target). A constraint's f is the indicator of its set. */
export interface Term {
  /** Its place in the job. */
  name: string;
  /** The first variable that it acts on. */
  from: number;
  operator: Operator;
  target?: Float64Array;
  f: ProxFunction;
}

/** Minimise the sum of the terms. Each acts on one block of the variables, or on all. */
export interface SplitProblem {
  size: number;
  /** The sizes of the blocks, in order. */
  blocks: readonly number[];
  terms: readonly Term[];
}

/** The largest total weight of the terms that meet at any one variable. */
export function overlap(terms: readonly Term[], weights: readonly number[]): number {
  const edges = terms
    .flatMap(({ from, operator }, k) => [
      [from, weights[k]],
      [from + operator.columns, -weights[k]],
    ])
    .sort(([a, first], [b, second]) => a - b || first - second);
  let [total, most] = [0, 0];
  for (const [, change] of edges) most = Math.max(most, (total += change));
  return most;
}
