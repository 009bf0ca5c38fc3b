import {
  sharedArray,
  type DenseMatrix,
  type IndexMap,
  type RealArray,
  type Run,
} from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { withCursor, type Piece } from '../bytes/cursor.js';
import { checkRoom } from '../limits.js';
import { entryWidth, realType, type StoredDense } from './stored.js';

/** Copies, from a stream of lines, the `runs` of each line to the next places in `out`. */
function picker(runs: readonly Run[], lineLength: number, out: RealArray): (piece: Piece) => void {
  let [written, place, run] = [0, 0, 0];
  if (runs[0][1] - runs[0][0] === lineLength) {
    return (piece) => {
      out.set(piece, written);
      written += piece.length;
    };
  }
  return (piece) => {
    // Places count from the start of the current line; `place` is that of the piece's start.
    for (;;) {
      const end = runs[run][1] - place;
      const from = Math.max(0, runs[run][0] - place);
      const to = Math.min(piece.length, end);
      if (to - from > 64) out.set(piece.subarray(from, to), written);
      else for (let k = from; k < to; k++) out[written + k - from] = piece[k];
      written += Math.max(0, to - from);
      if (end > piece.length) break;
      run = (run + 1) % runs.length;
      if (run === 0) place -= lineLength;
    }
    place += piece.length;
  };
}

/** Reads the chosen rows and columns of a matrix, in the layout that the file has. */
export async function loadDense(
  array: StoredDense,
  rows: IndexMap,
  columns: IndexMap,
  signal?: AbortSignal,
): Promise<DenseMatrix> {
  const { layout, complex } = array;
  const width = entryWidth(array);
  const length = rows.size * columns.size * width;
  checkRoom(array.name, length, length * array.precision);
  const values = sharedArray<RealArray>(realType(array), length);
  kernels.preferHugePages(values, true);
  if (length > 0) {
    const [major, minor] = layout === 'row-major' ? [rows, columns] : [columns, rows];
    const lineLength = minor.total * width;
    const runs = minor.runs.map(([start, end]): Run => [start * width, end * width]);
    const pick = picker(runs, lineLength, values);
    await withCursor(array.numbers, signal, async (cursor) => {
      for (const [start, end] of major.runs) {
        await cursor.skipTo(start * lineLength);
        while (cursor.position < end * lineLength)
          pick(await cursor.expect(end * lineLength - cursor.position));
      }
      await cursor.finish();
    });
  }
  return { layout, rows: rows.size, columns: columns.size, values, complex };
}
