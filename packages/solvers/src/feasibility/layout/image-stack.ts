import { expand, Space, type SavedVector } from '@proxfleet/collectives/internal';
import { IndexMap, type Run } from '@proxfleet/core/internal';
import { kernels, onHugePages } from '@proxfleet/kernels/internal';
import type { Piece } from './piece.js';

/** A vector for each piece of a stack, end to end in `all`. */
export interface Images {
  all: Float64Array;
  parts: Float64Array[];
}

const NO_SUMS = new Float64Array(0);

/** Some constraints' operators, one above another, as one rank holds them. */
export class ImageStack {
  private readonly summed: number[];
  private readonly spare: Float64Array;
  private packet = NO_SUMS;

  constructor(
    readonly domain: Space,
    readonly pieces: readonly Piece[],
  ) {
    this.summed = pieces.flatMap(({ holding }, k) => (holding === 'summed' ? k : []));
    this.spare = domain.zeros();
  }

  zeros(): Images {
    const length = this.pieces.reduce((sum, { space }) => sum + space.length, 0);
    const all = onHugePages(new Float64Array(length));
    let end = 0;
    return { all, parts: this.pieces.map(({ space }) => all.subarray(end, (end += space.length))) };
  }

  /** out = B·x. It takes one round if x is sharded, and none otherwise. */
  apply(x: Float64Array, out: Images): void {
    this.pieces.forEach(({ operator }, k) => operator.apply(x, out.parts[k]));
    if (this.summed.length > 0) this.reduce(this.summed.map((k) => out.parts[k]));
  }

  /**
   * out = Bᵀ·y, and gives ‖out‖², in one round. `sums` are this rank's parts of any sums, and come
   * back complete.
   */
  applyAdjoint(y: Images, out: Float64Array, sums: Float64Array = NO_SUMS): number {
    const { domain, spare } = this;
    out.fill(0);
    this.pieces.forEach(({ operator, direct, counts }, k) => {
      if (!counts && !domain.sharded) return;
      if (!direct) operator.applyAdjoint(y.parts[k], spare);
      kernels.axpy(1, direct ? y.parts[k] : spare, out);
    });
    const squares = Float64Array.of(domain.sharded ? kernels.dot(out, out) : 0);
    this.reduce([domain.sharded ? squares : out, sums]);
    return domain.sharded ? squares[0] : kernels.dot(out, out);
  }

  /** This rank's part of Σ weight·‖y‖², for a weight by constraint. */
  squares(y: Images, weights: Float64Array): number {
    return this.pieces.reduce(
      (sum, { index, counts }, k) =>
        counts ? sum + weights[index] * kernels.dot(y.parts[k], y.parts[k]) : sum,
      0,
    );
  }

  /** For residuals r, which it overwrites: g = Σ weight·Bᵀr, with Σ weight·‖r‖² and ‖g‖². */
  gradient(r: Images, weights: Float64Array, g: Float64Array): [misfit: number, slope: number] {
    const misfit = Float64Array.of(this.squares(r, weights));
    this.pieces.forEach(({ index }, k) =>
      kernels.combine(weights[index], r.parts[k], 0, r.parts[k], r.parts[k]),
    );
    const slope = this.applyAdjoint(r, g, misfit);
    return [misfit[0], slope];
  }

  /** Collective. `starts` gives each constraint's first row among all, and then their number. */
  save(y: Images, starts: readonly number[]): SavedVector {
    const counted = this.pieces.flatMap(({ counts }, k) => (counts ? k : []));
    const runs = counted.map((k) => rowsOf(this.pieces[k], starts));
    const shard = new IndexMap(starts[starts.length - 1], runs);
    const values = new Float64Array(shard.size);
    counted.reduce((at, k) => (values.set(y.parts[k], at), at + y.parts[k].length), 0);
    return new Space(shard.total, { comm: this.domain.comm, shard }).save(values);
  }

  restore(saved: SavedVector, starts: readonly number[]): Images {
    const [whole, y] = [expand(saved), this.zeros()];
    this.pieces.forEach((piece, k) => y.parts[k].set(whole.subarray(...rowsOf(piece, starts))));
    return y;
  }

  /** Adds each of the vectors up over the ranks, all in one round. */
  private reduce(vectors: Float64Array[]): void {
    const length = vectors.reduce((sum, vector) => sum + vector.length, 0);
    if (this.domain.comm.size === 1) return this.domain.comm.allreduce(NO_SUMS);
    if (this.packet.length < length) this.packet = new Float64Array(length);
    const packet = this.packet.subarray(0, length);
    vectors.reduce((at, vector) => (packet.set(vector, at), at + vector.length), 0);
    this.domain.comm.allreduce(packet);
    let end = 0;
    for (const vector of vectors) vector.set(packet.subarray(end, (end += vector.length)));
  }
}

function rowsOf({ index, space }: Piece, starts: readonly number[]): Run {
  const first = starts[index] + (space.map.runs[0]?.[0] ?? 0);
  return [first, first + space.length];
}
