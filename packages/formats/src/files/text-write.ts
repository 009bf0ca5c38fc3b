// Matrices as Matrix Market and as CSV.
import { loadSparse } from '../arrays/load-sparse.js';
import { asMatrix, select } from '../arrays/matrix-source.js';
import { reordered } from '../arrays/reorder.js';
import { entryWidth, isStoredSparse, type Stored, type StoredSparse } from '../arrays/stored.js';
import type { Sequence } from '../bytes/cursor.js';
import { refusal } from '../refusal.js';
import { csvLine, numberText } from '../table/write.js';

const TEXT_LENGTH = 2 ** 16;

/** `perLine` numbers on each line. */
async function* lines(numbers: Sequence, perLine: number, separator: string) {
  let [text, count] = ['', 0];
  for await (const piece of numbers.pieces()) {
    for (let k = 0; k < piece.length; k++) {
      text += numberText(piece[k]) + (++count % perLine === 0 ? '\n' : separator);
      if (text.length < TEXT_LENGTH) continue;
      yield text;
      text = '';
    }
  }
  yield text;
}

async function* coordinateLines(array: StoredSparse): AsyncGenerator<string> {
  const { layout, pointers, indices, values, complex } = await loadSparse(array, select(array));
  let text = `${array.shape.join(' ')} ${indices.length}\n`;
  for (let line = 1, k = 0; line < pointers.length; line++) {
    for (; k < pointers[line]; k++) {
      text += layout === 'csr' ? `${line} ${indices[k] + 1} ` : `${indices[k] + 1} ${line} `;
      if (complex) text += `${numberText(values[2 * k])} ${numberText(values[2 * k + 1])}\n`;
      else text += `${numberText(values[k])}\n`;
      if (text.length < TEXT_LENGTH) continue;
      yield text;
      text = '';
    }
  }
  yield text;
}

export async function* encodeMarket(stored: Stored): AsyncGenerator<string> {
  const array = asMatrix(stored);
  const format = isStoredSparse(array) ? 'coordinate' : 'array';
  yield `%%MatrixMarket matrix ${format} ${array.complex ? 'complex' : 'real'} general\n`;
  if (isStoredSparse(array)) {
    yield* coordinateLines(array);
  } else {
    yield `${array.shape.join(' ')}\n`;
    yield* lines((await reordered(array, 'column-major')).numbers, entryWidth(array), ' ');
  }
}

export async function* encodeCsv(stored: Stored, path: string): AsyncGenerator<string> {
  if (stored.complex) throw refusal(path, 'CSV cannot hold complex numbers. Use .npy or .mtx.');
  const { names, shape, numbers } = await reordered(asMatrix(stored), 'row-major');
  if (names) yield csvLine(names);
  let first = !names;
  for await (const text of lines(numbers, shape[1], ',')) {
    // A first row of 0,1,2 would read back as the header that pandas writes.
    yield first ? text.replace(/^(\d+)(?=,\d+,\d+[,\n])/, '$1.0') : text;
    first = false;
  }
}
