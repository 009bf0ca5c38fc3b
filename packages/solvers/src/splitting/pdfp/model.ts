import type { Space } from '@proxfleet/collectives/internal';
import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels/internal';
import { largestEigenvalue } from '@proxfleet/operators/internal';
import { interrupted } from '../../driver/verdict.js';
import type { Piece } from '../layout/share.js';
import { Stack, windowOf, type Stacked } from '../layout/stack.js';
import { overlap } from '../problem.js';
import type { CastTerm, Role } from '../roles.js';
import type { Balanced } from './balance.js';

/** A squared norm is estimated from below, by up to a few percent. */
const MARGIN = 1.04;

/** f₁(x) + Σ θ_i(B_i·x − b_i) + f₃(x) on one rank, with the constants that its steps need. */
export class Model {
  readonly domain: Space;
  readonly terms: readonly CastTerm[];
  readonly smooth: Stack;
  readonly primal: Stack;
  readonly dual: Stack;
  readonly hasDuals: boolean;
  /** ‖B_i‖ for each term, or a little more. */
  readonly norms: number[];
  /** The Lipschitz constant of ∇f₁. */
  readonly L: number;
  /** Each dual term's part of the allowance ‖Σ λ_i·B_iᵀB_i‖ < 1. */
  readonly allowance: number;
  /** After `gradient`: B_i·x − b_i of the smooth terms, and the gradients of their functions. */
  readonly misfits: Stacked;
  readonly slopes: Stacked;
  /** A function, then the interval that clips it. */
  private readonly inOrder: Piece[];

  /** Collective. */
  constructor(share: Balanced) {
    const { domain, terms, pieces } = share;
    const having = (role: Role) => terms.filter((term) => term.role === role);
    [this.domain, this.terms] = [domain, terms];
    [this.smooth, this.primal, this.dual] = (['smooth', 'primal', 'dual'] as const).map(
      (role) =>
        new Stack(
          domain,
          pieces.filter(({ term }) => terms[term].role === role),
        ),
    );
    this.norms = terms.map((_, k) => normOf(share, k));
    const curvatures = terms.flatMap(({ role, f }, k) =>
      role === 'smooth' ? (f.smooth?.curvature ?? 0) * this.norms[k] ** 2 : [],
    );
    this.L = overlap(having('smooth'), curvatures);
    const ones = having('dual').map(() => 1);
    this.hasDuals = ones.length > 0;
    this.allowance = 0.99 / (overlap(having('dual'), ones) || 1);
    [this.misfits, this.slopes] = [this.smooth.vector(), this.smooth.vector()];
    this.inOrder = this.primal.pieces.toSorted((a, b) => Number(!!a.f.set) - Number(!!b.f.set));
  }

  /** λ_i. */
  weightOf(term: number): number {
    return this.allowance / (this.norms[term] ** 2 || 1);
  }

  /** out = ∇f₁(x). */
  gradient(x: Float64Array, out: Float64Array): void {
    const { smooth, misfits, slopes } = this;
    smooth.misfit(x, misfits);
    for (let k = 0; k < smooth.pieces.length; k++)
      smooth.pieces[k].f.smooth?.gradient(misfits.parts[k], slopes.parts[k]);
    smooth.applyAdjoint(slopes, out);
  }

  /** Moves x to where f₃ is finite. */
  enter(x: Float64Array, γ: number): void {
    const misfits = this.primal.vector();
    this.primal.misfit(x, misfits);
    const outside = this.primal.pieces.some(
      ({ f }, k) => !f.set && f.value(misfits.parts[k]) === Infinity,
    );
    this.prox(x, outside ? γ : 0);
  }

  /** x = prox of γ·f₃ at x. With γ = 0, the projection on f₃'s sets. */
  prox(x: Float64Array, γ: number): void {
    for (const piece of this.inOrder) {
      const { f, target } = piece;
      if (γ === 0 && !f.set) continue;
      const window = windowOf(x, piece);
      if (target) kernels.axpy(-1, target, window);
      f.prox(window, γ, window);
      if (target) kernels.axpy(1, target, window);
    }
  }
}

function normOf({ domain, terms, pieces, scales }: Balanced, term: number): number {
  const { role, operator, name } = terms[term];
  if (role === 'primal') return 1;
  if (!scales && operator.normBound !== undefined) return operator.normBound;
  const stack = new Stack(
    domain,
    pieces.filter((piece) => piece.term === term),
  );
  const image = stack.vector();
  // The pieces' results are laid out in several ways, but BᵀB lives on the domain alone.
  function normal(x: Float64Array, out: Float64Array): void {
    stack.apply(x, image);
    stack.applyAdjoint(image, out);
  }
  const limits = { tolerance: 1e-6, maxSteps: 40, interrupted: () => interrupted(domain.comm) };
  const norm = Math.sqrt(MARGIN * largestEigenvalue(domain, normal, limits));
  if (Number.isFinite(norm)) return norm;
  throw new ProxfleetError('input', `${name}: the operator's norm overflows; rescale the data.`);
}
