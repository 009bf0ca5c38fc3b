/**
 * The exact solve of one block by parametric homotopy (Wang, Wei, Yu and Xu, 2020, section 4).
 *
 * Any point y is optimal for the block's problem with some extra linear term t·uᵀy, at t = 1. As t
 * falls to 0 the optimum moves along straight lines, turning where an entry reaches or leaves zero.
 * The paper corrects y at each turn, which cycles on coherent blocks because rounding undoes the
 * pivot just made. Here the path is followed to its end, checked afresh, and followed again if need be.
 * Each run has a slight proximal term about its own start, so a second run also removes that bias.
 */
import { kernels, type Shrinkage } from '@proxfleet/kernels/internal';
import { FIGURES, Optimality } from '../certificate.js';
import { ActiveFactor } from './active-factor.js';
import type { GramBlock } from './gram-block.js';
import { gramProduct, rowsOf } from './gram-product.js';
import { keepUnlessWorse, onGram } from './quadratic.js';

/** The proximal term's share of each diagonal entry. It makes a singular block definite, in any units. */
const DAMPING = 1e-10;

/** Multiplications after which a solve hands back its point, so that the driver can be heard. */
const BUDGET = 4e9;

/** With Δ = y − anchor: gradientᵀΔ + ½ΔᵀGΔ + penalty(y). */
export interface BlockProblem {
  anchor: Float64Array;
  gradient: Float64Array;
  penalty: Shrinkage;
}

export class Homotopy {
  private readonly factor: ActiveFactor;
  private work = 0;

  constructor(private readonly gram: GramBlock) {
    this.factor = new ActiveFactor(gram);
  }

  /** Moves y from a warm start to the optimum; the objective falls all along the way. */
  solve({ anchor, gradient, penalty }: BlockProblem, y: Float64Array): void {
    const { l1, ridge, positive } = penalty;
    const squares = this.gram.roster.pluck(this.gram.columns, 'square');
    const shifts = squares.map((square) => DAMPING * square + ridge);
    const [move, c, figures] = [y.slice(), y.slice(), new Float64Array(FIGURES)];
    const scale = gradient.reduce(
      (most, g, j) => Math.max(most, Math.abs(g - squares[j] * anchor[j])),
      0,
    );
    const unconstrained = l1 === 0 && !positive;
    this.work = 0;
    for (let attempt = 0; attempt < 4 && this.work < BUDGET; attempt++) {
      kernels.combine(1, y, -1, anchor, move);
      gramProduct(this.gram.matrix, move, c);
      for (let j = 0; j < y.length; j++) c[j] += gradient[j] + ridge * y[j];
      kernels.optimality({ l1, ridge: 0, positive }, y, c, undefined, figures);
      if (attempt > 0 && new Optimality([figures]).violation <= 1e-10 * l1 + 1e-13 * scale) break;
      const weights = squares.map(
        (square, j) => square * (unconstrained ? 1 : Math.abs(y[j]) / Math.sqrt(square)),
      );
      this.factor.fit(weights, shifts, ridge);
      this.follow(y, c, penalty, unconstrained);
    }
    keepUnlessWorse(onGram(this.gram.matrix, gradient), penalty, anchor, y);
  }

  /** `c` is the smooth part's gradient at y. */
  private follow(
    y: Float64Array,
    c: Float64Array,
    { l1, positive }: Shrinkage,
    unconstrained: boolean,
  ): void {
    const { factor } = this;
    const { active } = factor;
    const q = y.length;
    const signs = y.map(Math.sign);
    const largest = c.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const u = c.map((value, j) => {
      if (signs[j] !== 0 || unconstrained) return -value - l1 * signs[j];
      return -value + (positive ? Math.abs(value) : (l1 * value) / (2 * (largest + l1)));
    });
    kernels.axpy(1, u, c);
    const [packed, d, e, idle] = [y.slice(), y.slice(), y.slice(), new Int32Array(q)];

    let last = -1;
    for (let t = 1, pivots = 0; t > 0 && pivots < 10 * q + 50 && this.work < BUDGET; pivots++) {
      const { size } = factor;
      for (let k = 0; k < size; k++) packed[k] = u[active[k]];
      factor.solve(packed.subarray(0, size));
      d.fill(0);
      for (let k = 0; k < size; k++) d[active[k]] = packed[k];
      if (unconstrained) return kernels.axpy(1, d, y);

      let idlers = 0;
      for (let j = 0; j < q; j++) if (signs[j] === 0) idle[idlers++] = j;
      this.rates(d, idle.subarray(0, idlers), e, packed);
      kernels.axpy(-1, u, e);
      this.work += size * (size + Math.min(size, idlers) + 100);

      let [h, turning] = [t, -1];
      for (let j = 0; j < q; j++) {
        let distance = Infinity;
        if (signs[j] * d[j] < 0) distance = -y[j] / d[j];
        else if (signs[j] === 0 && e[j] < 0) distance = (-l1 - c[j]) / e[j];
        else if (signs[j] === 0 && e[j] > 0 && !positive) distance = (l1 - c[j]) / e[j];
        // Only rounding can ask to undo a pivot without moving.
        if (distance < h && (j !== last || distance > 0)) [h, turning] = [Math.max(0, distance), j];
      }
      kernels.axpy(h, d, y);
      kernels.axpy(h, e, c);
      t -= h;
      if (turning < 0) break;
      if (signs[turning] === 0) {
        signs[turning] = -Math.sign(e[turning]);
        factor.add([turning]);
      } else {
        c[turning] = -l1 * signs[turning];
        y[turning] = signs[turning] = 0;
        factor.remove(active.indexOf(turning));
      }
      last = turning;
    }
    for (let j = 0; j < q; j++) if (y[j] * signs[j] < 0) y[j] = 0;
  }

  /** e = G·d on the idle entries, by whichever way reads fewer rows. */
  private rates(d: Float64Array, idle: Int32Array, e: Float64Array, scratch: Float64Array): void {
    const { matrix } = this.gram;
    if (2 * idle.length > d.length) return gramProduct(matrix, d, e);
    kernels.dotLines(rowsOf(matrix), d, scratch.subarray(0, idle.length), idle);
    e.fill(0);
    for (let k = 0; k < idle.length; k++) e[idle[k]] = scratch[k];
  }
}
