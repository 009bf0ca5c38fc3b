import { kernels, onHugePages, type Shrinkage } from '@proxfleet/kernels/internal';
import type { Assessment } from '../driver/iteration.js';
import { ratio } from '../routines/ratio.js';

/** The places of `kernels.optimality`'s figures. Those before PULL are sums; the rest are maxima. */
const [NORM, SQUARES, INNER, MISFIT, PULL, WORST, WEIGHTED] = [0, 1, 2, 3, 4, 5, 6];
export const FIGURES = 7;

/** A residual below this share of ‖b‖ is measured against that, and not against itself. */
export const EXACT_FIT = 1e-4;

/** What the optimality conditions say of x over all ranks; ψ is each entry's violation of them. */
export class Optimality {
  private readonly figures = new Float64Array(FIGURES);

  /** Merges the ranks' figures, which are the first numbers of each part. */
  constructor(parts: Float64Array[]) {
    const { figures } = this;
    for (const part of parts) {
      for (let k = 0; k < FIGURES; k++) {
        figures[k] = k < PULL ? figures[k] + part[k] : Math.max(figures[k], part[k]);
      }
    }
    // A maximum may pass over NaN, but a sum cannot.
    if (Number.isNaN(figures[INNER])) figures.fill(NaN);
  }

  /** The largest ψ. */
  get violation(): number {
    return this.figures[WORST];
  }

  /** ‖x‖₁. */
  get norm(): number {
    return this.figures[NORM];
  }

  /** The hardest pull away from zero, ‖h‖∞. */
  get pull(): number {
    return this.figures[PULL];
  }

  /**
   * The λ for which x would be stationary under λ(‖x‖₁ − η‖x‖₂), given figures taken with no penalty.
   * With η = 1 a lone nonzero costs nothing, so no λ holds it short of its least-squares value.
   */
  impliedLambda(eta: number): number {
    const { figures } = this;
    if (eta === 0 || figures[NORM] === 0) return figures[PULL];
    const penalty = figures[NORM] - eta * Math.sqrt(figures[SQUARES]);
    if (!(figures[INNER] < 0)) return 0;
    return penalty > 1e-14 * figures[NORM] ? -figures[INNER] / penalty : Infinity;
  }

  /** For a convex penalty. `residual` is ‖Ax − b‖² and `targetNorm` is ‖b‖. */
  convex({ l1, ridge }: Shrinkage, residual: number, targetNorm: number): Assessment {
    const { figures } = this;
    // The ridge term is the residual of the extra rows √ridge·I of an equivalent lasso.
    const smooth = 0.5 * (residual + ridge * figures[SQUARES]);
    const objective = smooth + l1 * figures[NORM];
    if (l1 === 0 && ridge === 0) {
      // Least squares has no finite gap short of its optimum. This is the largest cosine between a
      // column and the residual, with a floor under the residual for systems that fit exactly.
      const scale = Math.max(Math.sqrt(residual), EXACT_FIT * targetNorm);
      return {
        objective,
        certificate: { kind: 'residual', value: ratio(figures[WEIGHTED], scale) },
      };
    }
    // The dual point is the residual, shrunk by c until it is feasible. Written with ⟨gradient, x⟩
    // in place of ⟨residual, b⟩, the gap has no cancellation when the objective is tiny beside ‖b‖².
    const c = figures[PULL] > l1 ? l1 / figures[PULL] : 1;
    const gap =
      l1 === 0
        ? figures[MISFIT] / (2 * ridge)
        : (1 - c) ** 2 * smooth + l1 * figures[NORM] + c * figures[INNER];
    return {
      objective,
      certificate: { kind: 'duality-gap', value: ratio(Math.max(0, gap), objective) },
    };
  }

  /** How much lower ⟨h, ·⟩ can be on the ball than it is at x. */
  linearGap(radius: number): number {
    return Math.max(0, this.figures[INNER] + radius * this.figures[PULL]);
  }

  /** For ‖x‖₁ ≤ radius, given figures taken with no penalty. */
  ball(radius: number, residual: number, targetNorm: number): Assessment {
    const { figures } = this;
    const objective = 0.5 * residual;
    // The dual point is the residual times the best c in [0, 1]. At c = 1 the gap is Frank and Wolfe's.
    const linear = this.linearGap(radius);
    const c = Math.max(0, 1 - ratio(linear, residual));
    const gap = (1 - c) ** 2 * objective + c * linear;
    // Where the ball holds an exact fit the gap is the objective itself, so that needs a floor.
    const value = ratio(gap, Math.max(objective, 0.5 * (EXACT_FIT * targetNorm) ** 2));
    const violation = figures[NORM] > (1 + 1e-12) * radius ? 1 - radius / figures[NORM] : 0;
    const certificate = { kind: 'duality-gap', value: Math.max(value, violation) } as const;
    return { objective, certificate, violation };
  }

  /** For λ(‖x‖₁ − η‖x‖₂), given figures taken with ridge = −λη/‖x‖₂. It certifies stationarity. */
  concave(lambda: number, eta: number, residual: number): Assessment {
    const { figures } = this;
    const objective = 0.5 * residual + lambda * (figures[NORM] - eta * Math.sqrt(figures[SQUARES]));
    return { objective, certificate: { kind: 'residual', value: ratio(figures[WORST], lambda) } };
  }
}

/** `kernels.optimality` for interleaved complex entries. */
export function complexOptimality(
  penalty: Shrinkage,
  x: Float64Array,
  gradient: Float64Array,
  out: Float64Array,
): void {
  out.fill(0);
  for (let i = 0; i < x.length; i += 2) {
    const re = gradient[i] + penalty.ridge * x[i];
    const im = gradient[i + 1] + penalty.ridge * x[i + 1];
    const [modulus, pull] = [Math.hypot(x[i], x[i + 1]), Math.hypot(re, im)];
    const factor = penalty.l1 / modulus;
    const violation =
      modulus === 0
        ? Math.max(0, pull - penalty.l1)
        : Math.hypot(re + factor * x[i], im + factor * x[i + 1]);
    out[NORM] += modulus;
    out[INNER] += re * x[i] + im * x[i + 1];
    out[MISFIT] += violation ** 2;
    out[PULL] = Math.max(out[PULL], pull);
    out[WEIGHTED] = out[WORST] = Math.max(out[WORST], violation);
  }
  out[SQUARES] = kernels.dot(x, x);
}

/** Divides the weighted violation by a norm common to all columns, where theirs are not known. */
export function weighUniformly(figures: Float64Array, norm: number): void {
  figures[WEIGHTED] = ratio(figures[WORST], norm);
}

/** 1/‖column‖, and 0 for a column that is zero. */
export function inverseNorms(squares: Float64Array): Float64Array {
  const weights = onHugePages(new Float64Array(squares.length));
  kernels.inverseRoots(squares, weights);
  return weights;
}
