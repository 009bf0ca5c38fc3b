import { kernels, type Shrinkage } from '@proxfleet/kernels/internal';
import { FIGURES, inverseNorms, Optimality } from '../certificate.js';
import type { Columns, RegressionProblem } from '../problem.js';
import type { Column } from './column.js';

/** The numbers that introduce a column to the other ranks. */
const FIELDS = 7;

/** Which zeros of x to bring forward: up to `count` of those pulled harder than `floor`. */
export interface Call {
  count: number;
  floor: number;
}

/**
 * This rank's share of x and of the full gradient, and the one allgather that turns them into what
 * all ranks need: the certificate, the gradient on the columns in play, and the next candidates.
 */
export class Survey {
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  /** The support and the last block, by index. */
  private tracked = new Map<number, Column>();
  readonly weights: Float64Array;
  /**
   * A zero is ranked by its pull over this power of its column's squared norm. For SCAD and ℓp that
   * is how the pull needed to free it grows, so that those that would move come first.
   */
  private readonly power: number = 0.5;

  /** Collective, if there is a `start`. */
  constructor(
    private readonly problem: RegressionProblem,
    private readonly source: Columns,
    start?: Float64Array,
  ) {
    const { domain } = problem.operator;
    this.x = start ?? domain.zeros();
    this.gradient = domain.zeros();
    const { penalty } = problem;
    if (penalty.type === 'scad') this.power = 0;
    if (penalty.type === 'lp') this.power = (1 - penalty.p) / (2 - penalty.p);
    const { power } = this;
    this.weights =
      power === 0.5
        ? inverseNorms(source.squares)
        : source.squares.map((square) => square && square ** -power);
    if (!start) return;
    const nonzeros: number[] = [];
    start.forEach((value, j) => {
      if (source.squares[j] === 0) start[j] = 0;
      else if (value !== 0) nonzeros.push(j);
    });
    const message = new Float64Array(FIELDS * nonzeros.length);
    nonzeros.forEach((j, k) => this.introduce(j, message, FIELDS * k));
    const columns = this.exchange(message).flatMap((part) => this.read(part, 0));
    this.track(columns.sort((a, b) => a.id - b.id));
  }

  support(): Column[] {
    return [...this.tracked.values()].filter(({ x }) => x !== 0);
  }

  /** Takes the coefficients of `block`, and tracks it beside the support from now on. */
  track(block: readonly Column[]): void {
    const { map } = this.problem.operator.domain;
    const tracked = new Map<number, Column>();
    for (const column of this.support()) tracked.set(column.id, column);
    for (const column of block) {
      tracked.set(column.id, column);
      const j = map.toLocal(column.id);
      if (j >= 0) this.x[j] = column.x;
    }
    this.tracked = tracked;
  }

  /** Collective. The candidates come best first. */
  report(
    penalty: Shrinkage,
    { count, floor }: Call,
  ): { optimality: Optimality; candidates: Column[] } {
    const { domain, comm } = this.problem.operator;
    const { x, gradient, weights } = this;
    const tracked = [...this.tracked.values()];
    // Each rank offers more than its share, as good columns often lie together.
    const quota = domain.sharded ? Math.min(count, Math.ceil((8 * count) / comm.size) + 32) : count;
    const offered = new Int32Array(Math.min(quota, x.length));
    const offers = kernels.strongestZeros(penalty, x, gradient, weights, floor, offered);

    // The figures, how many tracked columns follow as (position, gradient), then the candidates.
    const message = new Float64Array(FIGURES + 1 + 2 * tracked.length + FIELDS * offers);
    kernels.optimality(penalty, x, gradient, weights, message.subarray(0, FIGURES));
    let at = FIGURES + 1;
    for (let position = 0; position < tracked.length; position++) {
      const j = domain.map.toLocal(tracked[position].id);
      if (j < 0) continue;
      message[FIGURES]++;
      message[at++] = position;
      message[at++] = gradient[j];
    }
    for (let k = 0; k < offers; k++, at += FIELDS) this.introduce(offered[k], message, at);

    const parts = this.exchange(message.subarray(0, at));
    const candidates = parts.flatMap((part) => {
      const end = FIGURES + 1 + 2 * part[FIGURES];
      for (let k = FIGURES + 1; k < end; k += 2) tracked[part[k]].g = part[k + 1];
      return this.read(part, end);
    });
    const score = ({ g, square }: Column) =>
      ((penalty.positive ? -g : Math.abs(g)) - penalty.l1) /
      (this.power === 0.5 ? Math.sqrt(square) : square ** this.power);
    candidates.sort((a, b) => score(b) - score(a) || a.id - b.id);
    return { optimality: new Optimality(parts), candidates: candidates.slice(0, count) };
  }

  private exchange(message: Float64Array): Float64Array[] {
    const { domain, comm } = this.problem.operator;
    return domain.sharded ? comm.allgather(message) : [message];
  }

  private introduce(j: number, message: Float64Array, at: number): void {
    const { squares, entries, adjustment } = this.source;
    message[at] = this.problem.operator.domain.map.toGlobal(j);
    message[at + 1] = squares[j];
    message[at + 2] = adjustment.means?.[j] ?? 0;
    message[at + 3] = adjustment.scales?.[j] ?? 1;
    message[at + 4] = entries[j];
    message[at + 5] = this.x[j];
    message[at + 6] = this.gradient[j];
  }

  private read(part: Float64Array, from: number): Column[] {
    const columns: Column[] = [];
    for (let at = from; at < part.length; at += FIELDS) {
      columns.push(
        this.tracked.get(part[at]) ?? {
          id: part[at],
          square: part[at + 1],
          mean: part[at + 2],
          scale: part[at + 3],
          entries: part[at + 4],
          x: part[at + 5],
          g: part[at + 6],
        },
      );
    }
    return columns;
  }
}
