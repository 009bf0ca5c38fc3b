import type { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { Piece } from './share.js';

/** The variables that a piece acts on. */
export function windowOf(x: Float64Array, { from, operator }: Piece): Float64Array {
  return operator.columns === x.length ? x : x.subarray(from, from + operator.columns);
}

/** A vector with a stretch for each piece of a stack. */
export interface Stacked {
  all: Float64Array;
  parts: Float64Array[];
}

/** Pieces one above another. Each of its products takes at most one allreduce for them all. */
export class Stack {
  /** Without the empty ones, and with the summed ones first. */
  readonly pieces: Piece[];
  readonly length: number;
  private readonly summedLength: number;
  /** Some rank's adjoint product is only a part of the whole. */
  private readonly scattered: boolean;
  private readonly spare: Float64Array;

  constructor(
    readonly domain: Space,
    pieces: readonly Piece[],
  ) {
    const order = ({ holding }: Piece) => ['summed', 'own', 'copied'].indexOf(holding);
    const rows = (some: Piece[]) => some.reduce((sum, { operator }) => sum + operator.rows, 0);
    this.pieces = pieces.filter(({ rows }) => rows.size > 0).sort((a, b) => order(a) - order(b));
    this.length = rows(this.pieces);
    this.summedLength = rows(this.pieces.filter(({ holding }) => holding === 'summed'));
    this.scattered = !domain.sharded && pieces.some(({ holding }) => holding !== 'copied');
    this.spare = new Float64Array(pieces.length > 0 ? domain.length : 0);
  }

  vector(all: Float64Array = new Float64Array(this.length)): Stacked {
    let end = 0;
    return { all, parts: this.pieces.map(({ rows }) => all.subarray(end, (end += rows.size))) };
  }

  /** Whether this rank adds the piece's figures to a sum over all ranks. */
  counts({ holding }: Piece): boolean {
    return holding === 'own' || this.domain.comm.rank === 0;
  }

  apply(x: Float64Array, out: Stacked): void {
    const { pieces, summedLength } = this;
    for (let k = 0; k < pieces.length; k++)
      pieces[k].operator.apply(windowOf(x, pieces[k]), out.parts[k]);
    if (summedLength > 0) this.domain.comm.allreduce(out.all.subarray(0, summedLength));
  }

  /** out = B·x − b. */
  misfit(x: Float64Array, out: Stacked): void {
    this.apply(x, out);
    for (let k = 0; k < this.pieces.length; k++) {
      const { target } = this.pieces[k];
      if (target) kernels.axpy(-1, target, out.parts[k]);
    }
  }

  applyAdjoint({ parts }: Stacked, out: Float64Array): void {
    const { pieces, spare } = this;
    // The first product can go straight into `out`, unless the other ranks' sum is to come first.
    const direct =
      pieces[0]?.operator.columns === out.length &&
      !(this.scattered && pieces[0].holding === 'copied');
    if (!direct) out.fill(0);
    let partial = this.scattered;
    for (let k = 0; k < pieces.length; k++) {
      if (partial && pieces[k].holding === 'copied') {
        this.domain.comm.allreduce(out);
        partial = false;
      }
      const first = k === 0 && direct;
      const product = windowOf(first ? out : spare, pieces[k]);
      pieces[k].operator.applyAdjoint(parts[k], product);
      if (!first) kernels.axpy(1, product, windowOf(out, pieces[k]));
    }
    if (partial) this.domain.comm.allreduce(out);
  }
}
