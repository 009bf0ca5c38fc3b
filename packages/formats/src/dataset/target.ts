import { existsSync } from 'node:fs';
import { sharedArray } from '@proxfleet/core/internal';
import { readVector } from '../read.js';
import { parseReference } from '../reference.js';
import { refusal } from '../refusal.js';
import type { FileReference, MatrixSource, ReadOptions, VectorData } from '../source.js';
import { MISSING_ADVICE } from '../table/kinds.js';
import { counted } from '../wording.js';
import type { Coding, MissingPolicy } from './coding.js';

export interface DatasetOptions extends ReadOptions {
  /** A column, a variable in the same file, or another file. LIBSVM files use their labels. */
  target?: string;
  /** Columns to leave out. */
  drop?: string[];
  missing?: MissingPolicy;
  /** Where a relative target path starts. Without it, `targetFile` is the only other file read. */
  baseFolder?: string;
  /** The file that `target` stands for if it is no column or variable. */
  targetFile?: FileReference;
}

export interface Dataset {
  matrix: MatrixSource;
  target: VectorData;
  targetName: string;
  coding: Coding;
  /** Every file that was read. */
  files: string[];
}

/** A target for all rows, before any is dropped. */
export interface Target extends VectorData {
  name: string;
  /** Its file, if that is another. */
  path?: string;
}

export async function targetFile(
  name: string,
  options: DatasetOptions,
): Promise<Target | undefined> {
  const { baseFolder } = options;
  const reference = baseFolder ? parseReference(name, baseFolder) : options.targetFile;
  if (name === '' || !reference || !existsSync(reference.path)) return undefined;
  return { ...(await readVector(reference, options)), name, path: reference.path };
}

export function checkTarget(place: string, target: Target, rows: number, missing: MissingPolicy) {
  const length = target.values.length / (target.complex ? 2 : 1);
  if (target.complex)
    throw refusal(place, `the target ${target.name} is complex, and must be real.`);
  if (length !== rows) {
    const sizes = `${counted(rows, 'row')}, and the target ${target.name} has ${length} values`;
    throw refusal(place, `it has ${sizes}.`);
  }
  const gap = missing === 'error' ? target.values.findIndex(Number.isNaN) : -1;
  if (gap >= 0)
    throw refusal(
      place,
      `the target ${target.name} has no value in row ${gap + 1}.${MISSING_ADVICE}`,
    );
}

/** `values` without some rising rows, in shared memory. */
export function keptTarget(values: Float64Array, skipped: readonly number[]): VectorData {
  if (skipped.length === 0 && values.buffer instanceof SharedArrayBuffer)
    return { values, complex: false };
  const kept = sharedArray(Float64Array, values.length - skipped.length);
  for (let row = 0, passed = 0; row < values.length; row++) {
    if (passed < skipped.length && skipped[passed] === row) passed++;
    else kept[row - passed] = values[row];
  }
  return { values: kept, complex: false };
}

export function gapRemarks(missing: MissingPolicy, skipped: number, filled: number): string[] {
  const reason = missing === 'drop' ? 'a missing value' : 'no target';
  return [
    skipped > 0 ? `${counted(skipped, 'row')} with ${reason} dropped` : '',
    filled > 0 ? `${counted(filled, 'missing value')} filled with the column's mean` : '',
  ];
}
