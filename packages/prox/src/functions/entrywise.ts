// Sums over single entries.
import { kernels } from '@proxfleet/kernels/internal';
import { elasticNet } from '../elastic-net.js';
import { checkEntries, entry, partOf, type Entries } from '../entries.js';
import type { ProxFunction } from '../function.js';

const clamp = (value: number, bound: number) => Math.min(Math.max(value, -bound), bound);

/** Completes a function that treats every entry alike. */
function uniform(f: ProxFunction): ProxFunction {
  const whole: ProxFunction = {
    ...f,
    nonnegative: true,
    separable: { grain: 1, part: () => whole },
  };
  return whole;
}

/** weight·½‖x‖². */
export function squaredL2(weight = 1): ProxFunction {
  checkEntries('weight', weight, 'finite and at least 0');
  return uniform({
    form: { type: 'squared-l2', weight },
    value: (x) => 0.5 * weight * kernels.dot(x, x),
    prox: (x, step, out) => kernels.combine(1 / (1 + step * weight), x, 0, x, out),
    proxDiagonal(x, steps, out) {
      for (let i = 0; i < x.length; i++) out[i] = x[i] / (1 + steps[i] * weight);
    },
    smooth: { curvature: weight, gradient: (x, out) => kernels.combine(weight, x, 0, x, out) },
  });
}

/** Σ weight[i]·|x[i]|. */
export function l1(weight: Entries = 1): ProxFunction {
  checkEntries('weight', weight, 'finite and at least 0');
  const shrink = (x: Float64Array, steps: Entries, out: Float64Array) => {
    for (let i = 0; i < x.length; i++)
      out[i] = x[i] - clamp(x[i], entry(steps, i) * entry(weight, i));
  };
  if (typeof weight === 'number') {
    const form = { type: 'l1', weight } as const;
    return uniform({ ...elasticNet({ l1: weight }), form, proxDiagonal: shrink });
  }
  return {
    nonnegative: true,
    value: (x) => x.reduce((sum, value, i) => sum + weight[i] * Math.abs(value), 0),
    prox: shrink,
    proxDiagonal: shrink,
    separable: { grain: 1, part: (from, to) => l1(partOf(weight, from, to)) },
  };
}

/** weight·Σ h(x[i]), where h(t) is ½t² up to |t| = delta, and delta·(|t| − ½delta) beyond. */
export function huber(delta = 1, weight = 1): ProxFunction {
  checkEntries('delta', delta, 'finite and above 0');
  checkEntries('weight', weight, 'finite and at least 0');
  const prox = (x: Float64Array, steps: Entries, out: Float64Array) => {
    for (let i = 0; i < x.length; i++) {
      const step = entry(steps, i) * weight;
      const inner = x[i] / (1 + step);
      out[i] = Math.abs(inner) <= delta ? inner : x[i] - step * clamp(inner, delta);
    }
  };
  return uniform({
    value: (x) =>
      weight * x.reduce((sum, t) => sum + clamp(t, delta) * (t - 0.5 * clamp(t, delta)), 0),
    prox,
    proxDiagonal: prox,
    smooth: {
      curvature: weight,
      gradient(x, out) {
        for (let i = 0; i < x.length; i++) out[i] = weight * clamp(x[i], delta);
      },
    },
  });
}
