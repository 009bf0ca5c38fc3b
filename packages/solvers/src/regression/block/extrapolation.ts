import { kernels, type Shrinkage, type Square } from '@proxfleet/kernels/internal';
import { concavePart } from '../problem.js';
import type { Direction, Quadratic } from './quadratic.js';

const MEMORY = 6;
/** A direction with less than this share of the largest curvature so far is mostly rounding. */
const NEGLIGIBLE = 1e-16;
const ALL = Int32Array.from({ length: MEMORY }, (_, k) => k);

const square = (): Square => ({ values: new Float64Array(MEMORY ** 2), stride: MEMORY, size: 0 });

/**
 * After each pass, minimises the objective over the span of the last few passes' moves, as in
 * sequential subspace optimisation (Narkiss and Zibulevsky, 2005). The moves' images are differences
 * of states, so it reads no columns but those of entries that reach zero. Anderson extrapolation
 * would need every pass to run in one order; this works with shuffled ones.
 */
export class Extrapolation {
  /** Newest first. */
  private readonly directions: Direction[] = [];
  private readonly step: Direction;
  private readonly slopes: Float64Array;
  private readonly scratch: Float64Array;
  private readonly curvatures = square();
  private readonly factor = square();
  private largest = 0;

  constructor(
    private readonly quadratic: Quadratic,
    private readonly penalty: Shrinkage,
    private readonly x: Float64Array,
  ) {
    this.step = this.blank();
    this.slopes = x.slice();
    this.scratch = x.slice();
  }

  /** Moves x to a point, as a pass would. */
  jumpTo(point: Float64Array): void {
    const { x, scratch, quadratic } = this;
    this.beforePass();
    kernels.combine(1, point, -1, x, scratch);
    quadratic.addImage(scratch, quadratic.state);
    x.set(point);
    this.afterPass();
  }

  beforePass(): void {
    const { directions } = this;
    const newest = directions.length < MEMORY ? this.blank() : directions.pop()!;
    directions.unshift(newest);
    newest.move.set(this.x);
    newest.image.set(this.quadratic.state);
  }

  afterPass(): void {
    const { quadratic, x, step, slopes } = this;
    const [newest] = this.directions;
    kernels.combine(1, x, -1, newest.move, newest.move);
    kernels.combine(1, quadratic.state, -1, newest.image, newest.image);
    // A move within a few thousand roundings of x no longer matches its image.
    if (kernels.dot(newest.move, newest.move) < 1e-25 * kernels.dot(x, x)) {
      this.directions.shift();
      return;
    }
    // The penalty is smooth while no sign changes, so zeros must stay where they are.
    // A concave one lies below its tangent, so a step that is good for the tangent is good for it.
    const concave = concavePart(this.penalty);
    kernels.penaltySlopes(this.penalty, x, slopes);
    for (let j = 0; concave && j < x.length; j++)
      if (x[j] !== 0) slopes[j] = concave.slope(Math.abs(x[j])) * Math.sign(x[j]);
    kernels.axpy(1, quadratic.base, slopes);
    this.largest = Math.max(this.largest, this.curvature(newest, newest));
    for (const direction of this.directions) this.confine(direction, false);

    this.bestStep();
    this.confine(step, true);
    if (!(this.slope(step) + 0.5 * Math.abs(this.curvature(step, step)) < 0)) return;
    kernels.axpy(1, step.move, x);
    kernels.axpy(1, step.image, quadratic.state);
    kernels.axpy(1, step.move, newest.move);
    kernels.axpy(1, step.image, newest.image);
  }

  private bestStep(): void {
    const { directions, curvatures, factor, step } = this;
    const size = (curvatures.size = factor.size = directions.length);
    const [mix, shifts] = [new Float64Array(size), new Float64Array(size)];
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++)
        curvatures.values[i * MEMORY + j] = this.curvature(directions[i], directions[j]);
      const diagonal = curvatures.values[i * MEMORY + i];

      shifts[i] = diagonal > NEGLIGIBLE * this.largest ? 1e-8 * diagonal : Infinity;
      mix[i] = -this.slope(directions[i]);
    }
    kernels.choleskyExtend(factor, 0, curvatures, shifts, ALL);
    kernels.choleskySolve(factor, mix);
    step.move.fill(0);
    step.image.fill(0);
    for (let i = 0; i < size; i++) {
      kernels.axpy(mix[i], directions[i].move, step.move);
      kernels.axpy(mix[i], directions[i].image, step.image);
    }
  }

  private confine({ move, image }: Direction, stop: boolean): void {
    const { x, scratch } = this;
    if (kernels.confineMove(x, stop, move, scratch) > 0) this.quadratic.addImage(scratch, image);
  }

  private slope(direction: Direction): number {
    const { quadratic } = this;
    return (
      kernels.dot(quadratic.probe(direction), quadratic.state) +
      kernels.dot(this.slopes, direction.move)
    );
  }

  private curvature(a: Direction, b: Direction): number {
    const { ridge } = this.penalty;
    return (
      kernels.dot(this.quadratic.probe(a), b.image) + (ridge && ridge * kernels.dot(a.move, b.move))
    );
  }

  private blank(): Direction {
    return {
      move: new Float64Array(this.x.length),
      image: new Float64Array(this.quadratic.state.length),
    };
  }
}
