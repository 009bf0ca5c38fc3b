import { scanLibsvm } from '../files/libsvm.js';
import { noVariables, openFile } from '../open.js';
import type { FileReference } from '../source.js';
import { isWord } from '../table/cells.js';
import { openTable } from '../table/table.js';
import { arrayDataset, libsvmDataset } from './fit-array.js';
import { tableDataset } from './fit-table.js';
import type { Dataset, DatasetOptions } from './target.js';

/** Scans a file as features and a target, and records how its columns were coded. */
export async function scanDataset(
  reference: FileReference,
  options: DatasetOptions,
): Promise<Dataset> {
  const { target, missing = 'error', signal } = options;
  const file = await openFile(reference, { finite: missing === 'error', wanted: [target], signal });
  let dataset: Dataset;
  if ('variables' in file) {
    dataset = await arrayDataset(reference, file, options);
  } else if (reference.variable !== undefined) {
    throw noVariables(reference);
  } else if (file.format === 'libsvm') {
    dataset = await libsvmDataset(await scanLibsvm(file.text, signal), options);
  } else {
    const expected = target !== undefined && isWord(target) ? [target] : [];
    dataset = await tableDataset(await openTable(file.text, { expected, signal }), options);
  }
  return { ...dataset, files: [...new Set([...file.paths, ...dataset.files])] };
}
