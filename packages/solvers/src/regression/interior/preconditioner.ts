import { kernels } from '@proxfleet/kernels/internal';
import { interrupted } from '../../driver/verdict.js';
import type { RegressionProblem } from '../problem.js';

const POWER_STEPS = 20;

/**
 * Inverts diag(θ + ρ) + vvᵀ, which stands for diag(θ) + AᵀA. With v = Aᵀu for any unit vector u, the
 * rest of AᵀA is semidefinite, and ρ is its diagonal; u is near the leading singular vector.
 */
export class RankOnePreconditioner {
  /** diag(AᵀA). Of an operator only the mean of ρ is known, and it serves for every column. */
  readonly squares: Float64Array;
  private readonly v: Float64Array;
  private readonly ρ: Float64Array;
  private readonly E: Float64Array;
  private readonly Ev: Float64Array;
  private denominator = 1;

  /** Collective. Without `rankOne`, v = 0, which is Jacobi's preconditioner. */
  constructor(
    private readonly problem: RegressionProblem,
    rankOne: boolean,
  ) {
    const { domain } = problem.operator;
    const { u, v } = leadingPair(problem);
    const rest = problem.columns ? 0 : meanOfRest(problem, u);
    this.squares = problem.columns?.squares ?? v.map((value) => rest + value * value);
    this.v = rankOne ? v : v.fill(0);
    // The floor is the difference's rounding, and keeps a matrix of rank one from dividing by θ alone.
    this.ρ = this.squares.map((square, j) => Math.max(square - v[j] ** 2, 1e-12 * square));
    [this.E, this.Ev] = [domain.zeros(), domain.zeros()];
  }

  /** Collective, as is `apply`. */
  update(θ: Float64Array): void {
    const { E, Ev, v, ρ } = this;
    for (let j = 0; j < θ.length; j++) E[j] = 1 / (θ[j] + ρ[j]);
    kernels.multiply(E, v, Ev);
    this.denominator = 1 + this.problem.operator.domain.dot(v, Ev);
  }

  /** By Sherman and Morrison's formula. */
  apply(r: Float64Array, out: Float64Array): void {
    const share = this.problem.operator.domain.dot(this.Ev, r) / this.denominator;
    kernels.multiply(this.E, r, out);
    kernels.axpy(-share, this.Ev, out);
  }
}

/** By power iteration from Aᵀb. It ends within a few steps if one direction stands out, and only then matters. */
function leadingPair(problem: RegressionProblem): Record<'u' | 'v', Float64Array> {
  const { operator } = problem;
  const [u, v] = [operator.range.zeros(), problem.correlations().slice()];
  for (let step = 0, before = 0; step < POWER_STEPS && !interrupted(operator.comm); step++) {
    operator.apply(v, u);
    kernels.combine(1 / (operator.range.norm(u) || 1), u, 0, u, u);
    operator.applyAdjoint(u, v);
    const size = operator.domain.norm(v);
    if (size - before <= 1e-9 * size) break;
    before = size;
  }
  return { u, v };
}

/** ‖(I − uuᵀ)Az‖²/n for signs z that depend on global indices alone (Hutchinson, 1990). */
function meanOfRest({ operator }: RegressionProblem, u: Float64Array): number {
  const { domain, range } = operator;
  const image = range.zeros();
  const signs = domain
    .zeros()
    .map((_, j) => (((domain.map.toGlobal(j) * Math.SQRT2) ** 2 * Math.PI) % 1 < 0.5 ? 1 : -1));
  operator.apply(signs, image);
  kernels.axpy(-range.dot(u, image), u, image);
  return range.dot(image, image) / domain.dimension;
}
