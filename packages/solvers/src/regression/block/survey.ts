import { kernels, type Shrinkage } from '@proxfleet/kernels/internal';
import { FIGURES, inverseNorms, Optimality } from '../certificate.js';
import type { Columns, RegressionProblem } from '../problem.js';
import { Introductions } from './introductions.js';
import { joined, picked, put, Roster, type Block } from './roster.js';

/** Which zeros of x to bring forward: up to `count` of those pulled harder than `floor`. */
export interface Call {
  count: number;
  floor: number;
}

export interface Report {
  optimality: Optimality;
  candidates: Block;
}

/**
 * This rank's share of x and of the full gradient, and the one allgather that turns them into what
 * all ranks need: the certificate, the gradient on the columns in play, and the next candidates.
 */
export class Survey {
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  readonly weights: Float64Array;
  readonly roster = new Roster();
  support: Block = new Int32Array(0);
  /** The support and the last block, and this rank's index of each or else −1. */
  block: Block = this.support;
  tracked: Int32Array = this.support;
  private readonly introductions: Introductions;

  /** Collective, if there is a `start`. */
  constructor(
    private readonly problem: RegressionProblem,
    source: Columns,
    start?: Float64Array,
  ) {
    const { domain } = problem.operator;
    this.x = start ?? domain.zeros();
    this.gradient = domain.zeros();
    this.weights = weightsOf(problem, source.squares);
    this.introductions = new Introductions(this, source, domain.map);
    if (!start) return;
    const found = new Int32Array(kernels.findNonzeros(start, new Int32Array(0)));
    kernels.findNonzeros(start, found);
    for (const j of found) if (source.squares[j] === 0) start[j] = 0;
    const message = this.introductions.write(
      [],
      found.filter((j) => start[j] !== 0),
    );
    this.track(this.introductions.enrol(this.exchange(message)));
  }

  /** Takes the coefficients of `block`, and tracks it beside the support from now on. */
  track(block: Block): void {
    const { roster } = this;
    this.block = joined(block, roster.without(this.support, block));
    this.support = roster.nonzeros(this.block);
    this.tracked = this.introductions.indices(this.block);
    put(roster.pluck(this.block, 'x'), this.tracked, this.x);
  }

  /** Collective. */
  report(penalty: Shrinkage, { count, floor }: Call): Report {
    const { domain, comm } = this.problem.operator;
    const { x, gradient, weights, tracked, roster } = this;
    // Each rank offers more than its share, as good columns often lie together.
    const quota = domain.sharded ? Math.min(count, Math.ceil((8 * count) / comm.size) + 32) : count;
    const offered = new Int32Array(Math.min(quota, x.length));
    const offers = kernels.strongestZeros(penalty, x, gradient, weights, floor, offered);

    // The figures, how many tracked columns follow as (place, gradient), then the candidates.
    const head = new Float64Array(FIGURES + 1 + 2 * tracked.length);
    kernels.optimality(penalty, x, gradient, weights, head.subarray(0, FIGURES));
    head[FIGURES] = writePairs(this.block, tracked, gradient, head.subarray(FIGURES + 1));
    const ends = (part: Float64Array) => FIGURES + 1 + 2 * part[FIGURES];
    const parts = this.exchange(
      this.introductions.write(head.subarray(0, ends(head)), offered.subarray(0, offers)),
    );

    for (const part of parts) readPairs(part.subarray(FIGURES + 1, ends(part)), roster.g);
    const candidates = this.introductions.enrol(
      parts.map((part) => part.subarray(ends(part))),
      (pulls, scores) => strongest(penalty, pulls, scores, count),
    );
    return { optimality: new Optimality(parts), candidates };
  }

  /** The best `count` of some candidates. */
  best(candidates: Block, penalty: Shrinkage, count: number): Block {
    if (count >= candidates.length) return candidates;
    const [pulls, weights] = (['g', 'weight'] as const).map((field) =>
      this.roster.pluck(candidates, field),
    );
    return picked(candidates, strongest(penalty, pulls, weights, count));
  }

  private exchange(message: Float64Array): Float64Array[] {
    const { domain, comm } = this.problem.operator;
    return domain.sharded ? comm.allgather(message) : [message];
  }
}

/**
 * A zero is ranked by its pull over a power of its column's squared norm. For SCAD and ℓp that is
 * how the pull needed to free it grows, so that those that would move come first.
 */
function weightsOf({ penalty }: RegressionProblem, squares: Float64Array): Float64Array {
  if (penalty.type !== 'scad' && penalty.type !== 'lp') return inverseNorms(squares);
  const power = penalty.type === 'lp' ? (1 - penalty.p) / (2 - penalty.p) : 0;
  return squares.map((square) => square && square ** -power);
}

function strongest(
  penalty: Shrinkage,
  gradient: Float64Array,
  weights: Float64Array,
  count: number,
): Int32Array {
  const zeros = new Float64Array(gradient.length);
  const found = new Int32Array(Math.min(count, gradient.length));
  const size = kernels.strongestZeros(penalty, zeros, gradient, weights, -Infinity, found);
  return found.subarray(0, size);
}

function writePairs(block: Block, indices: Int32Array, values: Float64Array, out: Float64Array) {
  let at = 0;
  for (let k = 0; k < block.length; k++) {
    if (indices[k] < 0) continue;
    out[at++] = block[k];
    out[at++] = values[indices[k]];
  }
  return at / 2;
}

function readPairs(pairs: Float64Array, values: Float64Array): void {
  for (let at = 0; at < pairs.length; at += 2) values[pairs[at]] = pairs[at + 1];
}
