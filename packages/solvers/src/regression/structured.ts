// The penalties that tie coefficients together, as sums of functions with proximal maps.
import { kernels } from '@proxfleet/kernels/internal';
import { elasticNet, groupNorms, l1, squaredL2, totalVariation } from '@proxfleet/prox/internal';
import type { ProxFunction } from '@proxfleet/prox';
import { l1Share, type Penalty } from './problem.js';

export function isStructured({ type }: Penalty): boolean {
  return type === 'fused' || type === 'group';
}

/** Functions that add up to λ·penalty. Their number does not depend on λ. */
export function penaltyParts(penalty: Penalty, size: number, λ: number): ProxFunction[] {
  if (penalty.type === 'fused') return [l1(λ), totalVariation(λ * penalty.fusion)];
  if (penalty.type === 'group') {
    const weighed = (indices: number[]) => ({ indices, weight: λ * Math.sqrt(indices.length) });
    return groupNorms(size, penalty.groups.map(weighed));
  }
  const share = l1Share(penalty);
  return [l1(λ * share), ...(share < 1 ? [squaredL2(λ * (1 - share))] : [])];
}

/** With one step for all entries, denoising and then shrinking is exact (Friedman et al., 2007). */
export function fusedLasso(λ: number, fusion: number, positive: boolean): ProxFunction {
  const [line, entries] = [totalVariation(λ * fusion), elasticNet({ l1: λ, positive })];
  return {
    nonnegative: true,
    value: (x) => line.value(x) + entries.value(x),
    prox(x, step, out) {
      line.prox(x, step, out);
      entries.prox(out, step, out);
    },
  };
}

/**
 * The smallest λ at which zero is the answer: the most that ⟨c, p⟩/penalty(p) can be, where c = Aᵀb.
 * The proximal point of c at any smaller λ is a p that raises the estimate (Dinkelbach's method).
 * Coefficients in no group are never zero, and are left out.
 */
export function vanishingLambda(penalty: Penalty, correlations: Float64Array, positive: boolean) {
  const size = correlations.length;
  const covered = new Uint8Array(size).fill(Number(penalty.type !== 'group'));
  if (penalty.type === 'group') for (const j of penalty.groups.flat()) covered[j] = 1;
  const clipped = positive && penalty.type === 'group';
  const c = correlations.map((value, j) => covered[j] * (clipped ? Math.max(value, 0) : value));
  const parts =
    penalty.type === 'fused'
      ? [fusedLasso(1, penalty.fusion, positive)]
      : penaltyParts(penalty, size, 1);
  // With several parts, p is approached by sweeps over what each part takes away from c.
  const [p, taken] = [c.slice(), parts.map(() => new Float64Array(size))];
  let λ = 0;
  for (let sweep = 0, idle = 0; sweep < 2000 && idle < 50; sweep++) {
    parts.forEach((f, k) => {
      kernels.axpy(1, p, taken[k]);
      f.prox(taken[k], λ || Number.MIN_VALUE ** 0.25, p);
      kernels.axpy(-1, p, taken[k]);
    });
    const estimate = kernels.dot(c, p) / parts.reduce((sum, f) => sum + f.value(p), 0);
    idle = estimate > λ * (1 + 1e-12) ? 0 : idle + 1;
    if (estimate > λ) λ = estimate;
  }
  return λ;
}
