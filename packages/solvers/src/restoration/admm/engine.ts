/**
 * ADMM for Σ f_i(A_i·x − b_i), over-relaxed, in the primal-dual form
 *
 *     ỹ_i = prox of σ_i·f_i* at y_i + σ_i(A_i·x − b_i);    x̃ = x − M⁻¹·Σ A_iᵀ(2ỹ_i − y_i).
 *
 * With M = Σ σ_i·A_iᵀA_i this is ADMM itself, and any larger M converges too. So M is the nearest
 * such map that a cosine or Fourier transform diagonalises, and the A_i stay exact.
 */
import type { SavedVector } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { SpectralFilter } from '@proxfleet/operators/internal';
import type { Assessment, Iteration, State } from '../../driver/iteration.js';
import { ratio } from '../../routines/ratio.js';
import { clamp, type RestorationProblem } from '../problem.js';
import { firstRoughness, retunesAt, stepsFor } from './steps.js';
import { boundTerm, lossTerm, penaltyTerm, type Term } from './terms.js';

const RELAXATION = 1.6;
const STEPS_BETWEEN_ASSESSMENTS = 10;

/** A term with its multipliers y, room for the next ones, and its step σ. */
type Block = Term & { y: Float64Array; trial: Float64Array; σ: number };
type Saved = { x: SavedVector; blocks: { y: SavedVector }[]; roughness: number; steps: number };

export class SpectralAdmm implements Iteration {
  readonly patience = 5000;
  readonly monotone = false;
  private readonly x: Float64Array;
  /** x, made to meet its bound. */
  private readonly point: Float64Array;
  private readonly pull: Float64Array;
  private readonly field: Float64Array;
  private readonly blocks: Block[];
  private readonly filter: SpectralFilter;
  private readonly gains: Float64Array;
  private roughness: number;
  private steps: number;

  constructor(
    private readonly problem: RestorationProblem,
    start?: Float64Array,
    state?: State,
  ) {
    const { strips, model, image } = problem;
    const { space } = strips;
    const saved = state as Saved | undefined;
    this.x = saved ? space.restore(saved.x) : (start ?? image).slice();
    this.point = model.positive ? space.zeros() : this.x;
    [this.pull, this.field] = [space.zeros(), problem.differences.range.zeros()];
    this.filter = new SpectralFilter(strips, model.boundary);
    this.blocks = [lossTerm, penaltyTerm, ...(model.positive ? [boundTerm] : [])].map((make, k) => {
      const term = make(problem, this.filter);
      const y = saved ? term.space.restore(saved.blocks[k].y) : term.space.zeros();
      return { ...term, y, trial: term.space.zeros(), σ: 0 };
    });
    this.steps = saved?.steps ?? 0;
    this.roughness = saved?.roughness ?? firstRoughness(problem);
    this.gains = new Float64Array(this.blocks[0].power.length);
    this.tune();
  }

  /** Counted from the first step, so that a resumed run stops where an unbroken one does. */
  get interval(): number {
    return STEPS_BETWEEN_ASSESSMENTS - (this.steps % STEPS_BETWEEN_ASSESSMENTS);
  }

  step(): void {
    const { problem, x, pull, field } = this;
    if (retunesAt(this.steps++)) {
      const { space } = problem.strips;
      problem.differences.apply(x, field);
      this.roughness = space.total(kernels.weightedAbsolute(field)) / space.dimension;
      this.tune();
    }
    this.blocks.forEach((block, k) => {
      const { y, trial } = block;
      this.propose(block);
      kernels.combine(2, trial, -1, y, trial);
      kernels.combine(1 - RELAXATION / 2, y, RELAXATION / 2, trial, y);
      block.map.applyAdjoint(trial, pull, 1, k > 0 ? pull : undefined);
    });
    this.filter.apply(this.gains, pull);
    kernels.axpy(-RELAXATION, pull, x);
  }

  /**
   * Each ỹ_i gives an affine bound below its term, so F(x) − F* ≤ slack + ⟨Σ A_iᵀỹ_i, x − x*⟩, where
   * the slack is how far the terms lie above those bounds. No step size can hide either part.
   */
  assess(): Assessment {
    const { problem, point, pull, field } = this;
    if (problem.model.positive) clamp(this.x, 0, Infinity, point);
    const part = field.subarray(0, pull.length);
    const sums = new Float64Array(4);
    pull.fill(0);
    for (const block of this.blocks) {
      const { map, target, trial, curvature } = block;
      const r = field.subarray(0, trial.length);
      this.propose(block);
      map.apply(point, r);
      if (target) kernels.axpy(-1, target, r);
      const bound = kernels.dot(trial, r) - 0.5 * curvature * kernels.dot(trial, trial);
      const value = block.value(r);
      map.applyAdjoint(trial, part);
      kernels.axpy(1, part, pull);
      sums[0] += value;
      sums[1] += value - bound;
      sums[2] += kernels.dot(part, part);
    }
    sums[3] = kernels.dot(pull, pull);
    problem.strips.space.complete(sums);
    const [objective, slack, parts, imbalance] = sums;
    const scale = Math.max(objective, problem.floor);
    const residual = Math.max(slack / scale, Math.sqrt(ratio(imbalance, parts)));
    // No objective is negative, so F itself bounds F − F* too.
    const value = objective < scale ? Math.min(residual, objective / scale) : residual;
    const exact = objective <= problem.rounding;
    return { objective, certificate: { kind: 'residual', value: exact ? 0 : value } };
  }

  solution(): Float64Array {
    return this.point;
  }

  save(): Saved {
    const { problem, x, roughness, steps } = this;
    const blocks = this.blocks.map(({ space, y }) => ({ y: space.save(y) }));
    return { x: problem.strips.space.save(x), blocks, roughness, steps };
  }

  /** Puts ỹ in the block's `trial`. Only the loss has a target, or a conjugate with curvature. */
  private propose(block: Block): void {
    const { map, target, y, trial, σ, curvature } = block;
    const shrink = 1 / (1 + σ * curvature);
    if (target) kernels.combine(shrink, y, -shrink * σ, target, trial);
    map.apply(this.x, trial, shrink * σ, target ? trial : y);
    block.limit(trial);
  }

  private tune(): void {
    const { gains, blocks } = this;
    const steps = stepsFor(this.problem, this.roughness);
    // With λ = 0, nothing else keeps M invertible where the blur removes a frequency.
    gains.fill(1e-14 * steps[0]);
    blocks.forEach((block, k) => {
      block.σ = steps[k];
      kernels.axpy(block.σ, block.power, gains);
    });
    for (let k = 0; k < gains.length; k++) gains[k] = 1 / gains[k];
  }
}
