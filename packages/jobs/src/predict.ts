import { ProxfleetError, type Matrix } from '@proxfleet/core';
import {
  parseReference,
  scanForPrediction,
  scanMatrix,
  type MatrixSource,
} from '@proxfleet/formats/internal';
import { MatrixOperator } from '@proxfleet/operators/internal';
import { memorySource } from './inputs/memory-matrix.js';
import { readResult } from './results/folder.js';
import type { Result } from './results/result.js';

export interface Prediction {
  /** One for each row of the data; NaN for a row that the fit's `missing: drop` leaves out. */
  values: Float64Array;
  notes: string[];
}

/** Applies a regression's result, or the folder that holds it, to a data file or a matrix. */
export async function predict(fit: Result | string, data: string | Matrix): Promise<Prediction> {
  const {
    kind,
    complex,
    x,
    intercept = 0,
    coding,
    status,
  } = typeof fit === 'string' ? await readResult(fit) : fit;
  if (kind !== 'regression' || complex)
    throw new ProxfleetError('input', 'Only the result of a real regression can predict.');
  const reference = typeof data === 'string' ? parseReference(data, '.') : data;
  let source: MatrixSource & { skippedRows?: number[] };
  if ('layout' in reference) source = memorySource('data', reference, false);
  else source = coding ? await scanForPrediction(reference, coding) : await scanMatrix(reference);

  const { facts, skippedRows = [] } = source;
  const place = typeof data === 'string' ? data : 'The data';
  if (facts.complex) throw new ProxfleetError('input', `${place} is complex, and the fit is real.`);
  if (facts.columns !== x.length) {
    throw new ProxfleetError(
      'input',
      `${place} has ${facts.columns} columns, and the fit has ${x.length}.`,
    );
  }
  const products = new Float64Array(facts.rows);
  new MatrixOperator(await source.load()).apply(x, products);
  const values = new Float64Array(facts.rows + skippedRows.length);
  for (let row = 0, skipped = 0; row < values.length; row++) {
    if (skippedRows[skipped] === row) {
      values[row] = NaN;
      skipped++;
    } else {
      values[row] = products[row - skipped] + intercept;
      if (!Number.isFinite(values[row]))
        throw new ProxfleetError('input', `${place} holds NaN or ∞ in row ${row + 1}.`);
    }
  }
  const warning =
    status === 'converged' ? [] : [`This fit did not converge: its status is ${status}.`];
  return { values, notes: [...source.notes, ...warning] };
}
