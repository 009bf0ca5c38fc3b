import { kernels } from '@proxfleet/kernels/internal';
import type { ProxFunction } from './function.js';

export interface ElasticNetOptions {
  l1: number;
  ridge?: number;
  /** Adds the constraint x ≥ 0; for real vectors. */
  positive?: boolean;
  /** Entries are interleaved complex numbers, and shrink in modulus. */
  complex?: boolean;
}

/** l1·‖x‖₁ + ½·ridge·‖x‖². It is separable, so it applies to a shard as it stands. */
export function elasticNet({
  l1,
  ridge = 0,
  positive = false,
  complex = false,
}: ElasticNetOptions): ProxFunction {
  const scaled = { l1, ridge, positive };
  return {
    value(x) {
      if (positive && x.some((entry) => entry < 0)) return Infinity;
      let norm = 0;
      if (complex) for (let i = 0; i < x.length; i += 2) norm += Math.hypot(x[i], x[i + 1]);
      else for (const entry of x) norm += Math.abs(entry);
      return l1 * norm + 0.5 * ridge * kernels.dot(x, x);
    },
    prox(x, step, out) {
      scaled.l1 = step * l1;
      scaled.ridge = step * ridge;
      if (!complex) return kernels.shrink(scaled, x, out);
      for (let i = 0; i < x.length; i += 2) {
        const modulus = Math.hypot(x[i], x[i + 1]);
        const factor = modulus <= scaled.l1 ? 0 : (1 - scaled.l1 / modulus) / (1 + scaled.ridge);
        out[i] = factor * x[i];
        out[i + 1] = factor * x[i + 1];
      }
    },
  };
}
