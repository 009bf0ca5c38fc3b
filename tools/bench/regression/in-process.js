import { scanDataset } from '@proxfleet/formats/internal';
import { ShardedOperator, StoredShard, toCompressedColumns } from '@proxfleet/operators/internal';
import {
  beginRegression,
  chooseRegressionMethod,
  drive,
  formOf,
  penaltySchema,
} from '@proxfleet/solvers/internal';

/** A list of rows as a column-major matrix. */
export function denseMatrix(rows) {
  const [m, n] = [rows.length, rows[0].length];
  const values = Float64Array.from({ length: m * n }, (_, k) => rows[k % m][Math.floor(k / m)]);
  return { layout: 'column-major', rows: m, columns: n, values };
}

/**
 * Begins a regression job on one rank in this thread. `matrix` is a list of rows, a stored matrix or
 * an operator; `matrixFree` hides the entries of the first two.
 */
export function beginHere({ matrix, target, method: id, matrixFree, ...job }) {
  const held = Array.isArray(matrix) ? denseMatrix(matrix) : matrix;
  const axis = held.rows > held.columns ? 'rows' : 'columns';
  const stored = held.layout && new StoredShard(held, axis);
  const base = stored?.operator ?? held;
  let products = 0;
  const counted = Object.create(base, {
    apply: { value: (x, out) => (products++, base.apply(x, out)) },
    applyAdjoint: { value: (y, out) => (products++, base.applyAdjoint(y, out)) },
  });
  const operator = new ShardedOperator(counted, stored?.sharding);
  const parts = {
    positive: false,
    intercept: false,
    standardize: false,
    ...job,
    penalty: penaltySchema.parse(job.penalty ?? { type: 'l1' }),
    operator,
    stored: matrixFree ? undefined : stored,
    target: Float64Array.from(target),
  };
  const storage = parts.stored ? (held.indices ? 'sparse' : 'dense') : 'operator';
  const { rows, columns, complex = false } = base;
  const traits = { ...parts, rows, columns, complex, storage, form: formOf(job) };
  const method = chooseRegressionMethod(traits, id, job.options);
  const tolerance = job.tol ?? method.tolerance;
  const start = job.start && Float64Array.from(job.start);
  const run = beginRegression(method, parts, { ...job, start, tolerance });
  return { ...run, method: method.id, tolerance, comm: operator.comm, products: () => products };
}

/** Solves such a job, and counts its products with A and Aᵀ. */
export function fitHere({ maxIter, onProgress, ...job }) {
  const { iteration, conclude, method, tolerance, comm, products } = beginHere(job);
  const outcome = drive(iteration, comm, {
    tolerance,
    maxIterations: maxIter,
    onAssessment: onProgress,
  });
  return { ...outcome, ...conclude(outcome.x), method, products: products() };
}

/** A data file's matrix and target, as `fit` reads them. `target` names a column, or is a file's path. */
export async function readProblem(path, target) {
  const source = { target, targetFile: target && { path: target }, drop: [], missing: 'error' };
  const { matrix, target: vector } = await scanDataset({ path }, source);
  const whole = await matrix.load({ axis: 'columns', runs: [[0, matrix.facts.columns]] }, {});
  return { matrix: whole.indices ? toCompressedColumns(whole) : whole, target: vector.values };
}
