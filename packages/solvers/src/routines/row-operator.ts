import { Space, type Communicator } from '@proxfleet/collectives/internal';
import { kernels, type Adjustment } from '@proxfleet/kernels/internal';
import type { Operator, ShardedOperator } from '@proxfleet/operators/internal';
import { interrupted } from '../driver/verdict.js';
import type { SymmetricMap } from './conjugate-gradient.js';
import { addWeightedGram, type DenseColumns } from './weighted-gram.js';

/** Facts about the whole operator, the same on every rank. */
export interface OperatorFacts {
  /** Multiplications in one product. */
  work: number;
  /** ν, where AAᵀ = νI. */
  rowGram?: number;
  /** This rank's columns, if the matrix is real and stored, and what makes them the operator's. */
  stored?: Operator['stored'];
  adjustment?: Adjustment;
}

/** A diagonal, any symmetric map that each rank applies to its own entries, or nothing for I. */
export type Weights = Float64Array | SymmetricMap | undefined;

/** The most rows, a complex one counting twice, whose Gram matrix a rank will hold and factor. */
export const MAX_FACTORED = 4096;
/** Blocked kernels do about this many multiplications in the time of one in a product. */
const BLOCKED_SPEED = 8;

/**
 * diag(scales)·A with its range whole on every rank, as solving with A·D·Aᵀ needs. It keeps count of
 * the work done, so that methods can weigh one way against another without a clock.
 */
export class RowOperator {
  readonly domain: Space;
  readonly range: Space;
  readonly comm: Communicator;
  readonly rowGram?: number;
  /** Multiplications in one product, and in the vector passes that go with it. */
  readonly work: number;
  /** Set before first use. */
  scales?: Float64Array;
  /** With A or Aᵀ, so far. */
  products = 0;
  /** All work so far, in products. */
  spent = 0;
  private readonly dense?: DenseColumns;
  private readonly scaled: Float64Array;
  private readonly ownRows: Float64Array;

  constructor(
    private readonly source: ShardedOperator,
    { work, rowGram, stored, adjustment }: OperatorFacts,
  ) {
    const { domain, range, comm } = source;
    [this.domain, this.comm, this.rowGram] = [domain, comm, rowGram];
    this.range = new Space(range.dimension, { comm, complex: range.complex });
    this.work = work + 10 * (domain.dimension + range.dimension);
    if (stored && !stored.lines.indices && !range.sharded)
      this.dense = { ...adjustment, lines: stored.lines, across: stored.across };
    [this.scaled, this.ownRows] = [this.range.zeros(), range.zeros()];
  }

  get factorable(): boolean {
    return this.range.length <= MAX_FACTORED;
  }

  /** That of one Gram matrix and its factor, in products. */
  get factorCost(): number {
    const size = this.range.length;
    const gram = this.dense ? 4 + size / (2 * BLOCKED_SPEED) : 2 * size;
    return gram + size ** 3 / (6 * BLOCKED_SPEED * this.work);
  }

  /** As `ShardedOperator.apply`. */
  apply(x: Float64Array, out: Float64Array, riders?: Float64Array): void {
    const { source, ownRows } = this;
    this.count();
    source.apply(x, source.range.sharded ? ownRows : out, riders);
    if (source.range.sharded) {
      const width = source.range.complex ? 2 : 1;
      let at = 0;
      out.fill(0);
      for (const [start, end] of source.range.map.runs)
        out.set(ownRows.subarray(at, (at += width * (end - start))), width * start);
      this.comm.allreduce(out);
    }
    if (this.scales) kernels.multiply(this.scales, out, out);
  }

  applyAdjoint(y: Float64Array, out: Float64Array): void {
    const { source, scales, scaled, ownRows } = this;
    this.count();
    if (scales) kernels.multiply(scales, y, scaled);
    source.range.map.pick(scales ? scaled : y, ownRows, source.range.complex ? 2 : 1);
    source.applyAdjoint(ownRows, out);
  }

  /** out = A·D·Aᵀ·y, leaving D·Aᵀ·y in `between`. */
  applyGram(weights: Weights, y: Float64Array, between: Float64Array, out: Float64Array): void {
    this.applyAdjoint(y, between);
    if (typeof weights === 'function') weights(between, between);
    else if (weights) kernels.multiply(weights, between, between);
    this.apply(between, out);
  }

  /** Fills `out` with A·D·Aᵀ, and may overwrite `spare`, which is as large. Collective. */
  gram(weights: Weights, out: Float64Array, spare: Float64Array): void {
    const size = this.range.length;
    const { dense, scales, spent } = this;
    if (dense && typeof weights !== 'function') {
      addWeightedGram(dense, weights, out.fill(0), spare);
      this.comm.allreduce(out);
      kernels.mirrorRows({ values: out, stride: size, size }, 0, size);
      scales?.forEach((scale, i) => {
        for (let j = 0; j < size; j++) out[i * size + j] *= scale * scales[j];
      });
    } else {
      const [unit, between] = [this.range.zeros(), this.domain.zeros()];
      out.fill(0);
      for (let i = 0; i < size && !interrupted(this.comm); i++) {
        unit.fill(0)[i] = 1;
        this.applyGram(weights, unit, between, out.subarray(i * size, (i + 1) * size));
      }
    }
    this.spent = spent + this.factorCost;
  }

  private count(): void {
    this.products++;
    this.spent++;
  }
}
