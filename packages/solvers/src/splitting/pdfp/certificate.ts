import { kernels } from '@proxfleet/kernels/internal';
import type { Assessment } from '../../driver/iteration.js';
import type { Piece } from '../layout/share.js';
import { windowOf, type Stack, type Stacked } from '../layout/stack.js';
import { makesZeros } from '../roles.js';
import { NEGLIGIBLE, relativeGap } from '../residual.js';
import { ratio } from '../../routines/ratio.js';
import type { Model } from './model.js';
import { responseOf } from './scale.js';

/** Each term's figures, which add over the ranks. Those from FORCE on are squared norms. */
const [VALUE, FLOOR, SLACK, FORCE, NEAR, DISTANCE, IMAGE, MET] = [0, 1, 2, 3, 4, 5, 6, 7];
const FIGURES = 8;

/** Constraints count as unmeetable if no point within this many times ‖x‖ can meet them. */
const FAR = 1e8;

const squares = (x: Float64Array) => kernels.dot(x, x);

/**
 * Judges x with the help of multipliers y. One proximal step from (x, y) gives an exact subgradient
 * of every term. The residual is the larger of the constraints' relative violation and the relative
 * gap that those subgradients leave, so a poor step size can only make it larger.
 */
export class Certifier {
  private readonly figures: Float64Array;
  private readonly vectors: Float64Array[];
  private readonly duals: Stacked[];
  private readonly primals: Stacked[];
  private largest = 0;
  private violation = NaN;

  constructor(private readonly model: Model) {
    this.figures = new Float64Array(FIGURES * (model.terms.length + 1));
    this.vectors = [0, 1, 2].map(() => model.domain.zeros());
    this.duals = [0, 1, 2, 3].map(() => model.dual.vector());
    this.primals = [0, 1].map(() => model.primal.vector());
  }

  assess(x: Float64Array, y: Stacked, γ: number, tolerance: number): Assessment {
    const { model, figures } = this;
    const { domain, smooth, primal, dual } = model;
    const [pull, next, w] = this.vectors;
    const size = Math.max(Math.sqrt(squares(x)), 1e-3 * this.largest);
    figures.fill(0);
    model.gradient(x, pull);
    smooth.pieces.forEach((piece, k) => {
      const found = this.valued(smooth, piece, model.misfits.parts[k], size);
      found[FORCE] += squares(model.slopes.parts[k]);
    });
    this.stepDuals(x, y, γ, size);
    dual.applyAdjoint(this.duals[2], w);
    kernels.axpy(1, w, pull);

    kernels.combine(1, x, -γ, pull, w);
    next.set(w);
    model.prox(next, γ);
    kernels.combine(1, w, -1, next, w);
    kernels.combine(1 / γ, w, 0, w, w);
    kernels.axpy(1, w, pull);
    const [here, there] = this.primals;
    primal.misfit(x, here);
    primal.misfit(next, there);
    primal.pieces.forEach((piece, k) => {
      if (piece.f.set) return;
      const found = this.valued(primal, piece, here.parts[k], size);
      found[SLACK] += piece.f.value(here.parts[k]) - piece.f.value(there.parts[k]);
    });
    kernels.axpy(-1, x, next);
    if (domain.sharded || domain.comm.rank === 0)
      figures.set(
        [squares(x), squares(pull), squares(w), kernels.dot(w, next)],
        figures.length - FIGURES,
      );
    domain.comm.allreduce(figures);

    const assessment = this.conclude(γ);
    const { violation = 0 } = assessment;
    const settled = Math.abs(violation - this.violation) <= 1e-3 * violation;
    this.violation = violation;
    return { ...assessment, infeasible: settled && violation > tolerance && this.unmeetable(x) };
  }

  /** After `assess`: x with the exact zeros that the dual terms on x itself have made. */
  sparsified(x: Float64Array): Float64Array {
    const { domain } = this.model;
    const kept = domain.zeros().fill(1);
    this.model.dual.pieces.forEach((piece, k) => {
      if (!makesZeros(this.model.terms[piece.term]) || piece.operator.columns === 0) return;
      const [window, nearest] = [windowOf(kept, piece), this.duals[1].parts[k]];
      const first = piece.holding === 'summed' ? domain.map.toGlobal(0) : 0;
      window.forEach((_, j) => nearest[first + j] === 0 && (window[j] = 0));
    });
    // Ranks that each hold all of x may hold different terms, and must still agree.
    if (!domain.sharded) domain.comm.allreduce(kept, 'min');
    const cleaned = x.map((value, j) => (kept[j] ? value : 0));
    this.model.prox(cleaned, 0);
    return cleaned;
  }

  /** Adds a piece's value at z, and gives the term's figures; a dummy if another rank adds them. */
  private valued(stack: Stack, piece: Piece, z: Float64Array, size: number): Float64Array {
    if (!stack.counts(piece)) return new Float64Array(FIGURES);
    const found = this.figures.subarray(FIGURES * piece.term);
    if (piece.f.set) return found;
    const data = Math.sqrt(piece.target ? squares(piece.target) : 0);
    found[VALUE] += piece.f.value(z);
    found[FLOOR] += responseOf(piece, NEGLIGIBLE * (data || this.model.norms[piece.term] * size));
    return found;
  }

  /** Leaves the subgradients in `duals[2]`, and each constraint's z − P(z) in `duals[3]`. */
  private stepDuals(x: Float64Array, y: Stacked, γ: number, size: number): void {
    const { dual } = this.model;
    dual.misfit(x, this.duals[0]);
    dual.pieces.forEach((piece, k) => {
      const { f, term, target } = piece;
      const [z, p, slope, excess] = this.duals.map(({ parts }) => parts[k]);
      const σ = this.model.weightOf(term) / γ;
      kernels.combine(1, z, 1 / σ, y.parts[k], slope);
      f.prox(slope, 1 / σ, p);
      kernels.combine(1, slope, -1, p, slope);
      kernels.combine(σ, slope, 0, slope, slope);
      // A caller's function may be infinite somewhere, and is then a constraint as well.
      const value = f.set ? 0 : f.value(z);
      const outside = value === Infinity;
      const found = this.valued(dual, piece, outside ? p : z, size);
      kernels.combine(1, z, -1, p, excess);
      found[SLACK] += (f.set || outside ? 0 : value - f.value(p)) - kernels.dot(slope, excess);
      found[FORCE] += squares(slope);
      found[NEAR] += squares(p);
      if (!f.set && !outside) return void excess.fill(0);
      if (f.set) f.set.project(z, p);
      kernels.combine(1, z, -1, p, excess);
      if (target) for (const point of [z, p]) kernels.axpy(1, target, point);
      found[DISTANCE] += squares(excess);
      found[IMAGE] += squares(z);
      found[MET] += squares(p);
    });
  }

  private conclude(γ: number): Assessment {
    const { terms, norms } = this.model;
    const last = this.figures.subarray(-FIGURES);
    const [size, imbalance, reaction] = last.subarray(0, 3).map(Math.sqrt);
    this.largest = Math.max(this.largest, size);
    const evidence = { objective: 0, slack: 0, imbalance, forces: reaction, size, curvature: 0 };
    let [objective, violation, zero, primalSlack, rounded] = [0, 0, 0, last[3], 0];
    terms.forEach(({ f, role }, k) => {
      const found = this.figures.subarray(FIGURES * k, FIGURES * (k + 1));
      const norm = (place: number) => Math.sqrt(found[place]);
      const least = 1e-3 * norms[k] * Math.max(size, 1e-6 * this.largest);
      objective += found[VALUE];
      violation = Math.max(
        violation,
        ratio(norm(DISTANCE), Math.max(norm(IMAGE), norm(MET), least)),
      );
      zero = Math.max(zero, f.nonnegative ? ratio(found[VALUE], found[FLOOR]) : Infinity);
      if (role === 'primal') primalSlack += found[SLACK];
      // Outside a constraint the objective can be too low, by up to its multiplier times the distance.
      else evidence.slack += Math.abs(found[SLACK]) + norm(FORCE) * norm(DISTANCE);
      rounded += norm(NEAR) / (norms[k] || 1);
      evidence.objective += Math.abs(found[VALUE]);
      evidence.forces += norms[k] * norm(FORCE);
      evidence.curvature += (f.smooth?.curvature ?? 0) * norms[k] ** 2;
    });
    evidence.slack += Math.abs(primalSlack);
    // A subgradient is a difference of points divided by a step, so a tiny step leaves it unsure.
    evidence.imbalance += (Number.EPSILON * (size + rounded)) / γ;
    const value = Math.max(violation, Math.min(relativeGap(evidence), zero));
    return { objective, certificate: { kind: 'residual', value }, violation };
  }

  /**
   * V = ½Σλ_i·distance² is convex, with curvature below 1, and is zero at a point that meets the
   * constraints. So no such point lies within V/‖its projected gradient‖ of x.
   */
  private unmeetable(x: Float64Array): boolean {
    const { model, figures } = this;
    const [excess, [slope, moved]] = [this.duals[3], this.vectors];
    model.dual.pieces.forEach(({ term }, k) =>
      kernels.combine(model.weightOf(term), excess.parts[k], 0, excess.parts[k], excess.parts[k]),
    );
    model.dual.applyAdjoint(excess, slope);
    kernels.combine(1, x, -1, slope, moved);
    model.prox(moved, 0);
    kernels.axpy(-1, x, moved);
    const V = model.terms.reduce(
      (sum, _, k) => sum + 0.5 * model.weightOf(k) * figures[FIGURES * k + DISTANCE],
      0,
    );
    const reach = Math.sqrt(Math.max(figures[figures.length - FIGURES], V));
    const gradient = Math.max(0, model.domain.norm(moved) - 8 * Number.EPSILON * reach);
    return V > 1e-20 * reach ** 2 && V > FAR * reach * gradient;
  }
}
