import { kernels } from '@proxfleet/kernels/internal';
import { block } from '@proxfleet/operators/internal';
import { gramOf, ShiftedSolver } from '../small-system.js';
import type { Piece } from '../layout/share.js';
import type { Model } from './model.js';

/** How one piece's multiplier moves. */
export interface DualRule {
  /** Moves y, given z = B·h − b, which it may overwrite. */
  update(z: Float64Array, y: Float64Array, γ: number): void;
  /** ‖change‖²/λ. */
  measure(change: Float64Array): number;
}

export function explicitRule({ f }: Piece, λ: number): DualRule {
  return {
    update(z, y, γ) {
      const σ = λ / γ;
      kernels.axpy(1 / σ, y, z);
      f.prox(z, 1 / σ, y);
      kernels.combine(σ, z, -σ, y, y);
    },
    measure: (change) => kernels.dot(change, change) / λ,
  };
}

/**
 * Scheme 4: each block of rows of weight·½‖Ax − b‖² is a term of its own with B = I. Its multiplier
 * is always A_iᵀw_i, so only w_i is kept, and w_i += (I/weight + A_iA_iᵀ/σ)⁻¹(z_i − w_i/weight).
 * Collective for a summed piece.
 */
export function implicitRule(
  piece: Piece,
  { terms, domain }: Model,
  rows: number,
  λ: number,
): DualRule {
  const weight = terms[piece.term].f.form?.weight ?? 1;
  const blocks = Array.from({ length: Math.ceil(piece.rows.size / rows) }, (_, k) => {
    const [from, to] = [k * rows, Math.min(piece.rows.size, (k + 1) * rows)];
    const gram = gramOf(block(piece.operator, 'rows', from, to), 'rows');
    if (piece.holding === 'summed') domain.comm.allreduce(gram);
    return { from, to, system: new ShiftedSolver(gram, new Float64Array(to - from).fill(1)) };
  });
  return {
    update(z, w, γ) {
      const σ = λ / γ;
      kernels.axpy(-1 / weight, w, z);
      for (const { from, to, system } of blocks) system.solve(σ / weight, z.subarray(from, to));
      kernels.axpy(σ, z, w);
    },
    measure: (change) =>
      blocks.reduce((sum, it) => sum + it.system.form(change.subarray(it.from, it.to)), 0) / λ,
  };
}
