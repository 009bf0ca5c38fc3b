// T(u) = soft(u − τ·Aᵀ(Au − b), τλ), whose fixed points solve the lasso of one measurement.
import { kernels } from '@proxfleet/kernels/internal';
import { estimateSquaredNorm, type ShardedOperator } from '@proxfleet/operators/internal';
import { l1 } from '@proxfleet/prox';
import { interrupted } from '../../driver/verdict.js';
import { ratio } from '../../routines/ratio.js';
import type { ProxGradientSpec, WorkingMap } from '../problem.js';

/** Short of the limit 2, since the norm is estimated from below. */
const STEP = 1.8;

export function proxGradientMap(spec: ProxGradientSpec, A: ShardedOperator): WorkingMap {
  const { lambda: λ } = spec;
  const b = A.range.part(spec.target);
  const [r, g, squares] = [A.range.zeros(), A.domain.zeros(), new Float64Array(1)];
  const norm = () => estimateSquaredNorm(A, { interrupted: () => interrupted(A.comm) });
  const τ = spec.step ?? STEP / (norm() || 1);
  const penalty = l1(λ);
  A.applyAdjoint(b, g);
  const correlation = Math.sqrt(kernels.dot(g, g));

  function differentiate(u: Float64Array): void {
    A.apply(u, r);
    kernels.axpy(-1, b, r);
    A.applyAdjoint(r, g, squares.fill(kernels.dot(r, r)));
  }

  return {
    apply(u, out) {
      differentiate(u);
      kernels.combine(1, u, -τ, g, out);
      penalty.prox(out, τ, out);
    },
    judge(u) {
      differentiate(u);
      // The least subgradient, which has no step in it. The iterates are blends and never quite reach
      // the map's zeros, so an entry may count as zero at the price of what its penalty then misses.
      let [imbalance, slack] = [0, 0];
      for (let j = 0; j < u.length; j++) {
        const [size, pull] = [Math.abs(u[j]), -g[j] * Math.sign(u[j])];
        imbalance += Math.max(Math.abs(g[j]) - λ, 0) ** 2;
        slack += size * Math.abs(λ - pull);
      }
      const merit = squares[0] / 2 + penalty.value(u);
      const forces = λ > 0 ? Math.sqrt(kernels.dot(g, g)) : correlation;
      const residual = Math.max(
        ratio(Math.sqrt(imbalance), forces),
        λ > 0 ? ratio(slack, merit) : 0,
      );
      return { residual, merit };
    },
  };
}
