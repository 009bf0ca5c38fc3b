import { asMatrix, matrixSource } from './arrays/matrix-source.js';
import { reordered } from './arrays/reorder.js';
import { product, type Stored } from './arrays/stored.js';
import { loadVector, loadWhole, storedInMemory } from './arrays/whole.js';
import type { Bytes } from './bytes/bytes.js';
import { scanLibsvm } from './files/libsvm.js';
import { openVariable, soleVariable, type Variable } from './files/variables.js';
import { openFile, type OpenFile, type OpenOptions } from './open.js';
import type { FileReference, MatrixSource, NdArray, ReadOptions, VectorData } from './source.js';
import { numericColumns } from './table/numeric.js';
import { openTable } from './table/table.js';
import { shapeText } from './wording.js';

/** The array that a reference names. In a LIBSVM file, `part` is the one meant by default. */
export async function arrayIn(
  file: OpenFile,
  { path, variable }: FileReference,
  { finite, signal }: OpenOptions,
  part: 'features' | 'labels' = 'features',
): Promise<Stored> {
  if ('variables' in file) return openVariable(path, file.variables, variable);
  if (file.format === 'table')
    return numericColumns(await openTable(file.text, { signal }), variable, finite, signal);
  return openVariable(path, await libsvmVariables(file.text, signal), variable ?? part);
}

async function openArray(reference: FileReference, options: OpenOptions, part?: 'labels') {
  return arrayIn(await openFile(reference, options), reference, options, part);
}

export async function libsvmVariables(text: Bytes, signal?: AbortSignal): Promise<Variable[]> {
  const { features, labels: values } = await scanLibsvm(text, signal);
  const shape = [values.length];
  const labels = storedInMemory(text.name, { shape, order: 'row-major', values, complex: false });
  return [
    { ...soleVariable(features, 'float64'), name: 'features' },
    { ...soleVariable(labels, 'float64'), name: 'labels' },
  ];
}

/** Scans any file as a matrix: a table's numeric columns, LIBSVM's features, a vector as a column. */
export async function scanMatrix(
  reference: FileReference,
  { signal }: ReadOptions = {},
): Promise<MatrixSource> {
  return matrixSource(asMatrix(await openArray(reference, { finite: true, signal })));
}

/**
 * Reads one row or column, or a LIBSVM file's labels, or row by row an array that has one of
 * `shapes`. NaN and infinity pass through.
 */
export async function readVector(
  reference: FileReference,
  { signal, shapes = [] }: ReadOptions & { shapes?: readonly (readonly number[])[] } = {},
): Promise<VectorData> {
  const array = await openArray(reference, { finite: false, signal }, 'labels');
  if (!shapes.map(shapeText).includes(shapeText(array.shape))) return loadVector(array, signal);
  const rows = await reordered(array, 'row-major');
  return loadVector({ ...rows, shape: [product(array.shape)] }, signal);
}

/** Reads an array whole and dense, with the shape that the file's own tool shows. */
export async function readArray(
  reference: FileReference,
  { signal }: ReadOptions = {},
): Promise<NdArray> {
  return loadWhole(await openArray(reference, { finite: false, signal }), signal);
}
