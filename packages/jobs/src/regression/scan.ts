import { isSparse, ProxfleetError, type Axis, type Matrix } from '@proxfleet/core';
import { scanDataset, type Coding, type MatrixSource, type VectorData } from '@proxfleet/formats';
import { splitComplex, toCompressedColumns, workOf, type Operator } from '@proxfleet/operators';
import { chooseRegressionMethod, parseOptions, type RegressionTraits } from '@proxfleet/solvers';
import { identityMatrix, memorySource } from '../inputs/memory-matrix.js';
import { buildOperator, readOperator, type OperatorRecipe } from '../inputs/operator-recipe.js';
import { divisibleBy } from '../inputs/own-operator.js';
import { openSource, Shelf } from '../inputs/shelf.js';
import {
  checkFinite,
  lengthOf,
  loadVector,
  promoted,
  type Reading,
} from '../inputs/vector-input.js';
import type { Layout, Scan } from '../kind.js';
import { isStored } from '../schema/operators.js';
import type { RegressionInput } from './rank.js';
import type { RegressionJob } from './schema.js';

type Design =
  { source: MatrixSource } | { recipe: OperatorRecipe; shelf: Shelf; operator: Operator };

/**
 * At one λ a block method makes only some ten passes, so a pass must be this much longer for another
 * thread to earn its start.
 */
const BRIEF = { dense: 12, sparse: 4 };

export async function scanRegression(
  job: RegressionJob,
  signal?: AbortSignal,
): Promise<Scan<RegressionInput>> {
  const { design, target, coding } = await openInputs(job, signal);
  const { rows, columns, complex: complexMatrix } = shapeOf(design);
  const reading = readingFor(design, signal);
  const start = job.start === undefined ? undefined : await loadVector(job.start, columns, reading);
  const shape = `The matrix is ${rows} × ${columns}`;
  refuseIf(rows === 0 || columns === 0, `${shape}; it needs a row and a column.`);
  refuseIf(lengthOf(target) !== rows, `${shape}, but the target has ${lengthOf(target)} entries.`);
  refuseIf(
    start && lengthOf(start) !== columns,
    `${shape}, but the start has ${start && lengthOf(start)} entries.`,
  );
  checkFinite('target', target);
  if (start) checkFinite('start', start);

  const { penalty, positive, intercept, standardize } = job;
  const complex = Boolean(complexMatrix) || target.complex;
  const storage =
    'recipe' in design
      ? 'operator'
      : design.source.facts.layout.startsWith('cs')
        ? 'sparse'
        : 'dense';
  for (const key of ['positive', 'intercept', 'standardize'] as const) {
    refuseIf(complex && job[key], `The data is complex, and ${key} needs real data.`);
  }
  if (penalty.type === 'group') {
    const k = penalty.groups.findIndex((group) => group.some((index) => index >= columns));
    refuseIf(k >= 0, `${shape}, but groups[${k}] names a column past its last, ${columns - 1}.`);
  }
  refuseIf(start?.complex && !complex, 'The start is complex, and the problem is real.');
  refuseIf(standardize && storage === 'operator', 'standardize needs a stored matrix.');
  const traits: RegressionTraits = { rows, columns, storage, complex, penalty, positive };
  const method = chooseRegressionMethod(traits, job.method);
  parseOptions(method, job.options);

  const preferred = method.partition(traits);
  const layout = layoutOf(design, preferred, job.partition, method.needsColumns);
  const axis = layout.partition;
  const { lambda, alpha, lambdaRatio, folds, pathLength, minRatio, options } = job;
  if (method.needsColumns && (lambda ?? alpha ?? lambdaRatio) !== undefined)
    layout.work /= BRIEF[storage === 'sparse' ? 'sparse' : 'dense'];
  const common = {
    kind: job.kind,
    traits: { ...traits, intercept, standardize },
    method: method.id,
    axis,
    target: promoted(target, complex),
    settings: {
      lambda,
      alpha,
      lambdaRatio,
      folds,
      pathLength,
      minRatio,
      options,
      start: start && promoted(start, complex),
    },
  };
  return {
    method,
    layout,
    notes: 'source' in design ? design.source.notes : [],
    details: { coding, ...(penalty.type === 'l1-l2' && penalty.eta > 0 && { nonconvex: true }) },
    async load(runs, signal) {
      if ('recipe' in design) {
        const held = await design.shelf.load(signal);
        return () => ({ ...common, matrix: { recipe: design.recipe, held } });
      }
      const matrix = await design.source.load({ axis, runs }, { signal });
      return () => ({ ...common, matrix: { parts: convert(matrix, method.needsColumns), runs } });
    },
  };
}

function refuseIf(fault: boolean | undefined, message: string): void {
  if (fault) throw new ProxfleetError('input', message);
}

function shapeOf(design: Design): { rows: number; columns: number; complex?: boolean } {
  return 'source' in design ? design.source.facts : design.operator;
}

async function openInputs(
  job: RegressionJob,
  signal?: AbortSignal,
): Promise<{ design: Design; target: VectorData; coding?: Coding }> {
  if (job.data) {
    const { file, ...options } = job.data;
    const { matrix, target, coding } = await scanDataset(file, { ...options, signal });
    return { design: { source: matrix }, target, coding };
  }
  const { matrix, target: given = 0, intercept } = job;
  if (matrix === undefined) {
    const target = await loadVector(given, 1, { signal });
    return {
      design: { source: memorySource('matrix', identityMatrix(lengthOf(target)), false) },
      target,
    };
  }
  let design: Design;
  if (isStored(matrix)) {
    design = { source: await openSource('matrix', matrix, intercept, signal) };
  } else {
    const shelf = new Shelf(signal);
    const recipe = await readOperator('matrix', matrix, shelf);
    design = { recipe, shelf, operator: await buildOperator(recipe, shelf.standIns) };
  }
  const target = await loadVector(given, shapeOf(design).rows, readingFor(design, signal));
  return { design, target };
}

function readingFor(design: Design, signal?: AbortSignal): Reading {
  return 'shelf' in design ? design.shelf : { signal };
}

function convert(matrix: Matrix, needsColumns: boolean): Matrix[] {
  if (matrix.complex) return splitComplex(matrix);
  return [needsColumns && isSparse(matrix) ? toCompressedColumns(matrix) : matrix];
}

function layoutOf(
  design: Design,
  preferred: { axis: Axis; reason: string },
  asked: Axis | undefined,
  needsColumns: boolean,
): Layout & { partition: Axis } {
  const shape = shapeOf(design);
  const possible: Axis[] = 'recipe' in design ? divisibleBy(design.operator) : ['rows', 'columns'];
  const forced = possible.length === 1 && {
    axis: possible[0],
    reason: 'the operator divides no other way',
  };
  const { axis, reason } =
    forced || (asked ? { axis: asked, reason: 'the job asks for it' } : preferred);
  const other = shape[axis === 'rows' ? 'columns' : 'rows'];
  // A method keeps some ten vectors of each side.
  const vectors = 80 * (shape.complex ? 2 : 1);
  const common = { partition: axis, reason, extent: shape[axis], interleave: axis === 'columns' };
  if ('recipe' in design) {
    const { inCaller } = design.shelf;
    const remedy = inCaller
      ? 'an operator object runs in its own thread; give the URL of its module'
      : 'the operator does not divide; it has neither rowBlock nor columnBlock';
    return {
      ...common,
      weights: () => Promise.resolve(undefined),
      work: workOf(design.operator),
      bytes: { sharded: vectors * shape[axis], node: design.shelf.bytes, rank: vectors * other },
      indivisible: inCaller || possible.length === 0 ? remedy : undefined,
      inCaller,
    };
  }
  const { facts } = design.source;
  const sparse = facts.layout.startsWith('cs');
  const stored = facts.entries * (facts.precision * (facts.complex ? 2 : 1) + (sparse ? 4 : 0));
  const copies = facts.complex || (needsColumns && facts.layout === 'csr') ? 2 : 1;
  const shared = needsColumns && axis === 'columns';
  return {
    ...common,
    weights: () => design.source.counts(axis),
    work: facts.entries,
    bytes: {
      sharded: copies * stored + vectors * shape[axis],
      node: 16 * facts.rows + (shared ? 32 * other : 0),
      rank: shared ? 0 : vectors * other,
    },
  };
}
