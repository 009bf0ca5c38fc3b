// A node's share of a system's matrix, and each rank's operator on its part of that.
import type { Communicator } from '@proxfleet/collectives/internal';
import { IndexMap, isSparse, type Axis, type Matrix, type Run } from '@proxfleet/core/internal';
import {
  columnStatistics,
  complexified,
  complexOperator,
  ShardedOperator,
  splitComplex,
  StoredShard,
  toCompressedColumns,
} from '@proxfleet/operators/internal';
import type { LinearSystem, SystemShape } from './linear-system.js';
import { buildOperator, type OperatorRecipe } from './operator-recipe.js';
import { blockOf } from './own-operator.js';
import { heldOperators, type Held } from './shelf.js';

export interface SystemShard {
  shape: SystemShape;
  axis: Axis;
  /** One real matrix, or a real and an imaginary part; or an operator. */
  matrix: { parts: Matrix[]; runs: readonly Run[] } | { recipe: OperatorRecipe; held: Held[] };
}

/** Reads as `Scan.load` does. With `needsColumns`, sparse data comes compressed by columns. */
export async function loadSystem(
  { design, shape }: LinearSystem,
  { axis, runs, needsColumns }: { axis: Axis; runs: readonly Run[]; needsColumns?: boolean },
  signal?: AbortSignal,
): Promise<() => SystemShard> {
  if ('recipe' in design) {
    const held = await design.shelf.load(signal);
    return () => ({ shape, axis, matrix: { recipe: design.recipe, held } });
  }
  const matrix = await design.source.load({ axis, runs }, { signal });
  return () => ({ shape, axis, matrix: { parts: convert(matrix, needsColumns), runs } });
}

function convert(matrix: Matrix, needsColumns?: boolean): Matrix[] {
  if (matrix.complex) return splitComplex(matrix);
  return [needsColumns && isSparse(matrix) ? toCompressedColumns(matrix) : matrix];
}

/** Collective. A real `stored` matrix is not checked for NaN and ∞ until `columnStatistics` reads it. */
export async function shardSystem(
  comm: Communicator,
  { matrix, axis, shape }: SystemShard,
): Promise<{ operator: ShardedOperator; stored?: StoredShard }> {
  if ('recipe' in matrix) {
    const whole = await buildOperator(matrix.recipe, heldOperators(matrix.held));
    const { local, sharding } = blockOf(whole, axis, comm);
    return {
      operator: new ShardedOperator(
        shape.complex && !local.complex ? complexified(local) : local,
        sharding,
      ),
    };
  }
  const held = new IndexMap(shape[axis], matrix.runs);
  const shards = matrix.parts.map((part) => new StoredShard(part, axis, comm, held));
  const [real, imaginary] = shards.map(({ operator }) => operator);
  const { sharding } = shards[0];
  if (!shape.complex) return { operator: new ShardedOperator(real, sharding), stored: shards[0] };
  // The statistics are taken only because they refuse NaN and ∞.
  for (const { operator } of shards) {
    columnStatistics(operator, new ShardedOperator(operator, sharding), {
      rows: shape.rows,
      spread: false,
    });
  }
  return {
    operator: new ShardedOperator(
      imaginary ? complexOperator(real, imaginary) : complexified(real),
      sharding,
    ),
  };
}
