import { ConjugateGradient } from '../../routines/conjugate-gradient.js';
import type { RegressionProblem } from '../problem.js';
import { RankOnePreconditioner } from './preconditioner.js';
import type { Side } from './side.js';

const MOST_STEPS = 500;

/**
 * (diag θ + AᵀA)·Δ = q, by preconditioned conjugate gradients. With two sides, eliminating Δ⁺ + Δ⁻
 * leaves the same form for Δ⁺ − Δ⁻, with 1/θ = 1/θ⁺ + 1/θ⁻, so the system stays the size of x.
 */
export class NewtonSystem {
  readonly preconditioner: RankOnePreconditioner;
  private readonly cg: ConjugateGradient;
  private readonly θ: Float64Array;
  private readonly q: Float64Array;
  private readonly Δ: Float64Array;
  private readonly image: Float64Array;

  constructor(
    private readonly problem: RegressionProblem,
    rankOne: boolean,
  ) {
    const { domain, range } = problem.operator;
    this.preconditioner = new RankOnePreconditioner(problem, rankOne);
    this.cg = new ConjugateGradient(domain);
    [this.θ, this.q, this.Δ, this.image] = [
      domain.zeros(),
      domain.zeros(),
      domain.zeros(),
      range.zeros(),
    ];
  }

  /** Sets each side's Δ, to a residual R with ΣR²/θ ≤ `slack`. Collective. */
  solve(sides: Side[], pull: (side: Side, j: number) => number, slack: number): void {
    const { θ, q, Δ, cg, preconditioner } = this;
    const { domain } = this.problem.operator;
    for (let j = 0; j < θ.length; j++) {
      let [softness, drift] = [0, 0];
      for (const side of sides) {
        softness += 1 / side.θ(j);
        drift += (side.sign * pull(side, j)) / side.θ(j);
      }
      θ[j] = 1 / softness;
      q[j] = drift / softness;
    }
    preconditioner.update(θ);
    let tests = 0;
    const enough = () => {
      if (tests++ === 0) return false;
      let weighted = 0;
      for (let j = 0; j < θ.length; j++) weighted += cg.residual[j] ** 2 / θ[j];
      return domain.total(weighted) <= slack;
    };
    const system = {
      apply: (p: Float64Array, out: Float64Array) => this.apply(p, out),
      precondition: (r: Float64Array, out: Float64Array) => preconditioner.apply(r, out),
    };
    cg.solve(system, q, Δ.fill(0), { maxSteps: MOST_STEPS, enough, fromZero: true });

    const [plus, minus] = [sides[0], sides.at(1)];
    if (!minus) return plus.Δ.set(Δ);
    for (let j = 0; j < θ.length; j++) {
      const [both, stiffness] = [pull(plus, j) + pull(minus, j), plus.θ(j) + minus.θ(j)];
      plus.Δ[j] = (both + minus.θ(j) * Δ[j]) / stiffness;
      minus.Δ[j] = (both - plus.θ(j) * Δ[j]) / stiffness;
    }
  }

  private apply(p: Float64Array, out: Float64Array): void {
    const { θ, image } = this;
    this.problem.operator.apply(p, image);
    this.problem.operator.applyAdjoint(image, out);
    for (let j = 0; j < p.length; j++) out[j] += θ[j] * p[j];
  }
}
