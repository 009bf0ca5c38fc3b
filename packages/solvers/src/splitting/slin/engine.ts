import { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { ProxFunction } from '@proxfleet/prox';
import type { Assessment } from '../../driver/iteration.js';
import type { SplitBeginning, SplitIteration } from '../method.js';
import { NEGLIGIBLE, relativeGap } from '../residual.js';
import { ratio } from '../../routines/ratio.js';
import type { Loss, Squares } from './loss.js';

/** A term's affine lower bound, height + slope·(z − x), which touches the term at `anchor`. */
type Bound = { height: number; slope: Float64Array; anchor?: Float64Array };

type Course = { ρ: number; next: number; taken: number; descents: number; changes: number };
type Saved = { x: Float64Array; bounds: Bound[]; course: Course };

export interface SlinParts {
  squares: Squares;
  loss: Loss;
  D: Float64Array;
  penalties: readonly ProxFunction[];
}

const [MOST_RHO, MOST_CHANGES] = [64, 50];

/** Term 0 is the loss, and the penalties follow. Every rank holds all of the state. */
export class Slin implements SplitIteration {
  readonly interval = 20;
  readonly patience = 50_000;
  readonly monotone = true;
  readonly domain: Space;
  private readonly x: Float64Array;
  private readonly bounds: Bound[];
  private readonly course: Course;
  private readonly vectors: Record<'G' | 'u' | 'z' | 'move' | 'steps', Float64Array>;
  /** Each term's value at the centre, and at the trial point. */
  private readonly values: Float64Array;
  private readonly tried: Float64Array;
  private readonly tolerance: number;
  /** The objective when everything was last worked out afresh. */
  private refreshed = Infinity;

  /** Collective. */
  constructor(
    private readonly parts: SlinParts,
    private readonly options: { beta: number; rho: number; adapt: boolean },
    beginning: SplitBeginning,
  ) {
    const { squares, penalties } = parts;
    const saved = structuredClone(beginning.saved) as Saved | undefined;
    this.domain = new Space(squares.size, { comm: squares.operator.comm });
    const zeros = () => this.domain.zeros();
    this.vectors = { G: zeros(), u: zeros(), z: zeros(), move: zeros(), steps: zeros() };
    this.x = saved?.x ?? beginning.start?.slice() ?? zeros();
    this.bounds = saved?.bounds ?? [0, ...penalties].map(() => ({ height: 0, slope: zeros() }));
    this.course = saved?.course ?? { ρ: options.rho, next: 0, taken: 0, descents: 0, changes: 0 };
    [this.values, this.tried] = [0, 1].map(() => new Float64Array(this.bounds.length));
    this.tolerance = beginning.tolerance;
    // Zero is a lower bound only for a term that is never negative.
    penalties.forEach((f, i) => saved ?? (f.nonnegative || this.renew(i + 1)));
    this.refresh();
  }

  step(): void {
    const { x, bounds, course, values, tried } = this;
    const { loss, penalties } = this.parts;
    const { z, move } = this.vectors;
    const j = course.next;
    this.renew(j);
    if (j > 0) tried[0] = loss.value(z, course.ρ);
    let [model, worst] = [0, -Infinity];
    for (let i = 0; i < bounds.length; i++) {
      if (i > 0 && i !== j) tried[i] = penalties[i - 1].value(z);
      const below = bounds[i].height + kernels.dot(bounds[i].slope, move);
      model += below;
      if (i !== j && tried[i] - below > worst) [worst, course.next] = [tried[i] - below, i];
    }
    const objective = kernels.sum(values);
    // Close to the optimum both sides are rounding, and the centre must still be able to move.
    const wanted = this.options.beta * Math.max(0, objective - model) - 1e-15 * Math.abs(objective);
    const descends = kernels.sum(tried) <= objective - wanted;
    if (descends) {
      for (const bound of bounds) bound.height += kernels.dot(bound.slope, move);
      x.set(z);
      values.set(tried);
      loss.accept?.();
    }
    // Nor does a verdict on rounding say anything of ρ.
    if (objective - model <= 1e-13 * Math.abs(objective)) return;
    course.descents += Number(descends);
    if (++course.taken === 4 * bounds.length) this.adapt();
  }

  assess(): Assessment {
    const estimate = this.judge();
    const doubtful = estimate.certificate.value <= this.tolerance;
    if (!doubtful && !(estimate.objective < 0.1 * this.refreshed)) return estimate;
    if (doubtful) this.sparsify();
    this.refresh();
    return this.judge();
  }

  solution(): Float64Array {
    return this.x;
  }

  save(): Saved {
    return structuredClone({ x: this.x, bounds: this.bounds, course: this.course });
  }

  reweigh(): void {
    for (const bound of this.bounds.slice(1)) Object.assign(bound, { height: 0 }).slope.fill(0);
    Object.assign(this.course, { ρ: this.options.rho, next: 1, changes: 0 });
    this.refresh();
  }

  /** Solves term j against the others' bounds, leaving the trial point in z, and renews its bound. */
  private renew(j: number): void {
    const { x, tried } = this;
    const { loss, penalties, D } = this.parts;
    const { G, u, z, move, steps } = this.vectors;
    const [bound, { ρ }] = [this.bounds[j], this.course];
    const { slope } = bound;
    kernels.axpy(-1, slope, G);
    for (let k = 0; k < x.length; k++) u[k] = x[k] - (steps[k] = 1 / (ρ * D[k])) * G[k];
    if (j === 0) {
      tried[0] = loss.solve(u, ρ, z, slope);
    } else {
      const f = penalties[j - 1];
      if (f.proxDiagonal) f.proxDiagonal(u, steps, z);
      else f.prox(u, steps[0], z);
      for (let k = 0; k < x.length; k++) slope[k] = (u[k] - z[k]) * ρ * D[k];
      tried[j] = f.value(z);
    }
    kernels.axpy(1, slope, G);
    kernels.combine(1, z, -1, x, move);
    bound.height = tried[j] - kernels.dot(slope, move);
    (bound.anchor ??= z.slice()).set(z);
  }

  /** Lengthens the steps if at least half descended, and shortens them if none did. */
  private adapt(): void {
    const { course } = this;
    const factor = 2 * course.descents >= course.taken ? 0.5 : course.descents === 0 ? 2 : 1;
    [course.taken, course.descents] = [0, 0];
    const allowed = factor < 1 || (factor > 1 && course.ρ < MOST_RHO);
    if (this.options.adapt && allowed && course.changes++ < MOST_CHANGES) course.ρ *= factor;
  }

  /** Works out from the data all that the steps track by recurrence. */
  private refresh(): void {
    const { x, bounds, values } = this;
    const { squares, loss, penalties } = this.parts;
    const { G, move } = this.vectors;
    const [own] = bounds;
    if (own.anchor) {
      kernels.combine(1, x, -1, own.anchor, move);
      own.height = squares.evaluate(own.anchor, own.slope) + kernels.dot(own.slope, move);
    }
    values.set([squares.evaluate(x, move), ...penalties.map((f) => f.value(x))]);
    G.fill(0);
    for (const { slope } of bounds) kernels.axpy(1, slope, G);
    loss.reset(x, G, own.anchor);
    this.refreshed = kernels.sum(values);
  }

  /** The centre may come from any term. It takes the penalties' exact zeros, if that is no worse. */
  private sparsify(): void {
    const { x, bounds } = this;
    const { squares, penalties } = this.parts;
    const { z, move } = this.vectors;
    z.set(x);
    for (const { anchor } of bounds.slice(1)) anchor?.forEach((it, k) => it === 0 && (z[k] = 0));
    const objective = penalties.reduce((sum, f) => sum + f.value(z), squares.evaluate(z, move));
    if (!(objective <= kernels.sum(this.values) * (1 + 1e-15))) return;
    kernels.combine(1, z, -1, x, move);
    for (const bound of bounds) bound.height += kernels.dot(bound.slope, move);
    x.set(z);
  }

  /** Norms are those of the metric D, in which every column has unit length. */
  private judge(): Assessment {
    const { x, bounds, values } = this;
    const { D, squares, penalties } = this.parts;
    const dualNorm = (g: Float64Array) =>
      Math.sqrt(g.reduce((sum, value, k) => sum + (value * value) / D[k], 0));
    const size = Math.sqrt(x.reduce((sum, value, k) => sum + value * value * D[k], 0));
    const objective = kernels.sum(values);
    const gap = relativeGap({
      objective: values.reduce((sum, value) => sum + Math.abs(value), 0),
      slack: bounds.reduce((sum, { height }, i) => sum + Math.abs(values[i] - height), 0),
      imbalance: dualNorm(this.vectors.G) + Number.EPSILON * this.course.ρ * size,
      forces: bounds.reduce((sum, { slope }) => sum + dualNorm(slope), Math.sqrt(2 * values[0])),
      size,
      curvature: Math.sqrt(x.length),
    });
    const floor = 0.5 * (NEGLIGIBLE * squares.targetNorm) ** 2;
    const zero = penalties.every((f) => f.nonnegative) ? ratio(objective, floor) : Infinity;
    return { objective, certificate: { kind: 'residual', value: Math.min(gap, zero) } };
  }
}
