// A job's `matrix`, `target` and `start`: opened and checked, with the matrix not yet loaded.
import { ProxfleetError } from '@proxfleet/core';
import {
  scanDataset,
  type Coding,
  type MatrixSource,
  type VectorData,
} from '@proxfleet/formats/internal';
import type { Operator } from '@proxfleet/operators';
import type { RegressionJob } from '../regression/schema.js';
import { isStored } from '../schema/operators.js';
import { identityMatrix, memorySource } from './memory-matrix.js';
import { buildOperator, readOperator, type OperatorRecipe } from './operator-recipe.js';
import { openSource, Shelf } from './shelf.js';
import { checkFinite, lengthOf, loadVector, promoted, type Reading } from './vector-input.js';

type Design =
  { source: MatrixSource } | { recipe: OperatorRecipe; shelf: Shelf; operator: Operator };

type SystemFields = Partial<
  Pick<RegressionJob, 'matrix' | 'target' | 'data' | 'start' | 'intercept'>
>;

export interface SystemShape {
  rows: number;
  columns: number;
  /** The matrix or the target is. */
  complex: boolean;
  /** An `operator` offers only products. */
  storage: 'dense' | 'sparse' | 'operator';
}

export interface LinearSystem {
  design: Design;
  shape: SystemShape;
  /** Both are interleaved if the system is complex. */
  target: Float64Array;
  start?: Float64Array;
  coding?: Coding;
  notes: string[];
}

export async function openSystem(job: SystemFields, signal?: AbortSignal): Promise<LinearSystem> {
  const { design, target, coding } = await openInputs(job, signal);
  const { rows, columns, complex: complexMatrix } = shapeOf(design);
  const reading = readingFor(design, signal);
  const start = job.start === undefined ? undefined : await loadVector(job.start, columns, reading);
  const size = `The matrix is ${rows} × ${columns}`;
  refuseIf(rows === 0 || columns === 0, `${size}; it needs a row and a column.`);
  refuseIf(lengthOf(target) !== rows, `${size}, but the target has ${lengthOf(target)} entries.`);
  refuseIf(
    start && lengthOf(start) !== columns,
    `${size}, but the start has ${start && lengthOf(start)} entries.`,
  );
  checkFinite('target', target);
  if (start) checkFinite('start', start);
  const complex = Boolean(complexMatrix) || target.complex;
  refuseIf(start?.complex && !complex, 'The start is complex, and the problem is real.');
  return {
    design,
    shape: { rows, columns, complex, storage: storageOf(design) },
    target: promoted(target, complex),
    start: start && promoted(start, complex),
    coding,
    notes: 'source' in design ? design.source.notes : [],
  };
}

export function refuseIf(fault: boolean | undefined, message: string): void {
  if (fault) throw new ProxfleetError('input', message);
}

function storageOf(design: Design): SystemShape['storage'] {
  if ('recipe' in design) return 'operator';
  return design.source.facts.layout.startsWith('cs') ? 'sparse' : 'dense';
}

function shapeOf(design: Design): { rows: number; columns: number; complex?: boolean } {
  return 'source' in design ? design.source.facts : design.operator;
}

async function openInputs(
  job: SystemFields,
  signal?: AbortSignal,
): Promise<{ design: Design; target: VectorData; coding?: Coding }> {
  if (job.data) {
    const { file, ...options } = job.data;
    const { matrix, target, coding } = await scanDataset(file, { ...options, signal });
    return { design: { source: matrix }, target, coding };
  }
  const { matrix, target: given = 0, intercept = false } = job;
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
