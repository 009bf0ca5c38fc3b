import { IndexMap } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { Operator } from '@proxfleet/operators';
import { fillProbe, PROBES } from '../../routines/probe.js';
import { ImageStack, type Images } from '../layout/image-stack.js';
import type { Piece } from '../layout/piece.js';
import type { Setting } from '../method.js';

/** A weight for each row's squared excess, and the diagonal of BᵀWB that they give. */
export interface Metric {
  weights: Images;
  diagonal: Float64Array;
}

const MOST_PASSES = 12;
/** A row this much shorter, squared, than its constraint's mean is taken for rounding. */
const NOISE = 1e-20;

/** The operator whose entries are the squares of these. With no entries to read, it is estimated. */
function squared({ operator, direct }: Piece, seed: number): Operator {
  const { rows, columns, stored } = operator;
  if (direct) return operator;
  if (!stored) {
    const product = (name: 'apply' | 'applyAdjoint') => (v: Float64Array, out: Float64Array) => {
      const [roots, probe, image] = [v.map(Math.sqrt), v.slice(), out.fill(0).slice()];
      for (let count = 0; count < PROBES; count++) {
        fillProbe(probe, new IndexMap(v.length), seed * PROBES + count);
        kernels.multiply(roots, probe, probe);
        operator[name](probe, image);
        kernels.multiply(image, image, image);
        kernels.axpy(1 / PROBES, image, out);
      }
    };
    return { rows, columns, apply: product('apply'), applyAdjoint: product('applyAdjoint') };
  }
  const dot: Operator['apply'] = (v, out) => kernels.dotSquares(stored.lines, v, out);
  const add: Operator['apply'] = (v, out) => kernels.addSquares(stored.lines, v, out.fill(0));
  const [apply, applyAdjoint] = stored.across ? [dot, add] : [add, dot];
  return { rows, columns, apply, applyAdjoint };
}

function squaresOf({ domain, pieces }: ImageStack): ImageStack {
  return new ImageStack(
    domain,
    pieces.map((piece) => ({ ...piece, operator: squared(piece, piece.index) })),
  );
}

/** Collective. Gives rows unit length, for columns scaled by √scales. Only a box has a weight a row. */
function weighRows(setting: Setting, squares: ImageStack, scales: Float64Array, weights: Images) {
  const { starts, squaredNorms } = setting;
  squares.apply(scales, weights);
  const means = new Float64Array(squaredNorms.length);
  squares.pieces.forEach(({ index, counts }, k) => {
    if (counts) means[index] = kernels.sum(weights.parts[k]) / (starts[index + 1] - starts[index]);
  });
  squares.domain.comm.allreduce(means);
  squares.pieces.forEach(({ index, set, direct }, k) => {
    const [lengths, mean] = [weights.parts[k], means[index] || 1];
    if (!set.bounds) return void lengths.fill(1 / mean);
    const least = direct ? 0 : NOISE * mean;
    for (let i = 0; i < lengths.length; i++)
      lengths[i] = 1 / (lengths[i] > least ? lengths[i] : mean);
  });
}

/**
 * Collective. Weights under which all rows have one length and, with `columns`, all columns have one
 * too, by turns as Sinkhorn's. The descent is then blind to the units of each row and each variable.
 */
export function equilibrate(setting: Setting, columns: boolean): Metric {
  const { stack, problem } = setting;
  const { domain } = stack;
  const squares = squaresOf(stack);
  const [weights, diagonal, scales] = [stack.zeros(), domain.zeros(), domain.zeros().fill(1)];
  const estimated = problem.constraints.some(
    ({ operator }) => !operator.stored && !operator.structure,
  );
  for (let pass = 0; columns && pass < (estimated ? 1 : MOST_PASSES); pass++) {
    weighRows(setting, squares, scales, weights);
    // Bounds on x say nothing of a variable's units.
    stack.pieces.forEach(({ direct, set }, k) => direct && set.bounds && weights.parts[k].fill(0));
    squares.applyAdjoint(weights, diagonal);
    const change = spreadOf(
      setting,
      diagonal.map((square, j) => square * scales[j]),
    );
    diagonal.forEach((square, j) => square > 0 && (scales[j] = 1 / square));
    if (change < 4) break;
  }
  weighRows(setting, squares, scales, weights);
  squares.applyAdjoint(weights, diagonal);
  return { weights, diagonal };
}

/** Collective. One weight for each constraint. */
export function evenMetric({ stack }: Setting, byConstraint: Float64Array): Metric {
  const [weights, diagonal] = [stack.zeros(), stack.domain.zeros()];
  stack.pieces.forEach(({ index }, k) => weights.parts[k].fill(byConstraint[index]));
  squaresOf(stack).applyAdjoint(weights, diagonal);
  return { weights, diagonal };
}

/** Collective. The ratio of the largest entry to the least one above zero. */
function spreadOf({ stack }: Setting, values: Float64Array): number {
  const extremes = new Float64Array(2);
  for (const value of values)
    if (value > 0) extremes.set([Math.max(extremes[0], value), Math.max(extremes[1], 1 / value)]);
  stack.domain.complete(extremes, 'max');
  return extremes[0] * extremes[1];
}
