import { IndexMap, sharedArray } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { adjusted, ShardedOperator, StoredShard } from '@proxfleet/operators/internal';
import { gramProduct } from '../block/gram-product.js';
import { LinearModel, type Fit } from '../model.js';
import type { Columns, RegressionProblem } from '../problem.js';
import { FoldGrams, rowOf } from './fold-grams.js';
import type { Track } from './track.js';

/** This share of each diagonal entry is added to it, so that dependent columns have a factor too. */
const SHIFT = 1e-13;

/**
 * Stands a square problem in for a tall one. If L·Lᵀ is the Gram matrix of [A b], then the columns
 * of Lᵀ have the same ‖Ax − b‖ for every x, in n + 1 rows. So a path reads the data a few times in
 * all, and not a few times for each λ, whatever the method.
 */
export class Condenser {
  private readonly grams: FoldGrams;

  private constructor(
    private readonly model: LinearModel,
    source: Columns,
  ) {
    this.grams = new FoldGrams(model.full, source);
  }

  /** Collective. It takes some seven n × n matrices, which must be small beside the data or 120 MB. */
  static whereItPays(model: LinearModel): Condenser | undefined {
    const { operator, columns } = model.full.problem;
    if (!columns || !operator.range.sharded) return undefined;
    if (columns.shard.matrix.layout === 'csr') return undefined;
    const [entries, square] = [kernels.sum(columns.entries), operator.domain.dimension ** 2];
    const pays = entries >= Math.max(1e5, 4 * square) && 28 * square <= entries + 6e7;
    return pays ? new Condenser(model, columns) : undefined;
  }

  /** Collective. The track is good until the next call. */
  condense(fit: Fit): Track {
    const { columns, targetNorm } = fit.problem;
    const { squares } = columns!;
    const left = fit.adjustment.mask?.map((kept) => 1 - kept);
    this.grams.turnTo(fit, squares, left);
    const work = new Float64Array(squares.length);
    return {
      problem: this.squareProblem(fit.problem),
      heldOutError: left ? this.errorOn(left, fit) : () => 0,
      doubt(x) {
        kernels.multiply(squares, x, work);
        return SHIFT * (targetNorm ** 2 + kernels.dot(work, x));
      },
    };
  }

  /** Its rows are dealt to the nodes by their counts of ranks. */
  private squareProblem(problem: RegressionProblem): RegressionProblem {
    const { comm, domain } = problem.operator;
    const [columns, correlations] = [domain.dimension, problem.correlations()];
    const first = comm.rank - comm.node.rank;
    const [from, to] = [first, first + comm.node.size].map((rank) =>
      Math.floor(((columns + 1) * rank) / comm.size),
    );
    const rows = to - from;
    const { values, target } = comm.node.share(() => {
      const column = this.factor(correlations, problem.targetNorm ** 2);
      const values = sharedArray(Float64Array, rows * columns);
      for (let j = 0; j < columns; j++) values.set(column(j).subarray(from, to), j * rows);
      return { values, target: column(columns).slice() };
    });
    const matrix = { layout: 'column-major', rows, columns, values } as const;
    const stored = new StoredShard(matrix, 'rows', comm, new IndexMap(columns + 1, [[from, to]]));
    const operator = new ShardedOperator(stored.operator, stored.sharding);
    const plain = { operator, stored, target, intercept: false, standardize: false };
    return new LinearModel({ ...this.model.parts, ...plain }).full.problem;
  }

  /** Gives each column of Lᵀ, the target's last. */
  private factor(correlations: Float64Array, targetSquare: number): (j: number) => Float64Array {
    const size = correlations.length + 1;
    const gram = { ...this.grams.fitted, size };
    const border = Float64Array.from([...correlations, targetSquare]);
    rowOf(gram, size - 1).set(border);
    kernels.mirrorRows(gram, size - 1, size);
    const diagonal = border.map((_, j) => rowOf(gram, j)[j]);
    const shifts = diagonal.map((square) => SHIFT * square || 1);
    const factor = { values: new Float64Array(size ** 2), stride: size, size };
    kernels.choleskyExtend(factor, 0, gram, shifts, Int32Array.from(shifts.keys()));
    return (j) => rowOf(factor, j).fill(0, diagonal[j] > 0 ? j + 1 : 0);
  }

  /** Collective, and so is what it returns. */
  private errorOn(left: Float64Array, { adjustment, targetMean }: Fit): Track['heldOutError'] {
    const { operator, target } = this.model.parts;
    const { range, domain, local, sharding, comm } = operator;
    const { means, scales } = adjustment;
    const observed = range.part(target).map((value, i) => left[i] * (value - targetMean));
    const [products, square] = [domain.zeros(), Float64Array.of(kernels.dot(observed, observed))];
    const centred = new ShardedOperator(adjusted(local, { means }), sharding);
    centred.applyAdjoint(observed, products, square);
    const [unscaled, image] = [domain.zeros(), domain.zeros()];
    return (x) =>
      comm.node.share(() => {
        if (scales) kernels.multiply(scales, x, unscaled);
        else unscaled.set(x);
        gramProduct(this.grams.heldOut, unscaled, image);
        kernels.axpy(-2, products, image);
        return Math.max(0, square[0] + kernels.dot(unscaled, image));
      });
  }
}
