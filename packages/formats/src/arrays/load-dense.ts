import {
  sharedArray,
  type DenseMatrix,
  type IndexMap,
  type RealArray,
  type Run,
} from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { scaled, streamRuns, type Piece, type Sequence } from '../bytes/cursor.js';
import { checkRoom } from '../limits.js';
import { entryWidth, realType, type StoredDense } from './stored.js';

/** Shorter runs are cheaper to cut from a stream than to read one by one. */
const LONG_RUN = 2 ** 12;

/** Reads rising runs of numbers end to end into a fresh array. */
export async function loadRuns(
  numbers: Sequence,
  runs: readonly Run[],
  out: RealArray,
  signal?: AbortSignal,
): Promise<void> {
  const { floats } = numbers;
  const direct =
    floats?.precision === out.BYTES_PER_ELEMENT && out.length >= LONG_RUN * runs.length;
  kernels.preferHugePages(out, !direct);
  if (direct) return floats.readRuns(runs, out, signal);
  let written = 0;
  const append = (piece: Piece) => {
    out.set(piece, written);
    written += piece.length;
  };
  return streamRuns(numbers, runs, append, signal);
}

/** Copies, from a stream of lines, the `runs` of each line to the next places in `out`. */
function picker(runs: readonly Run[], lineLength: number, out: RealArray): (piece: Piece) => void {
  let [written, place, run] = [0, 0, 0];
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
  if (length > 0) {
    const [major, minor] = layout === 'row-major' ? [rows, columns] : [columns, rows];
    const lineLength = minor.total * width;
    const lines = scaled(major.runs, lineLength);
    if (minor.size === minor.total) {
      await loadRuns(array.numbers, lines, values, signal);
    } else {
      kernels.preferHugePages(values, true);
      const pick = picker(scaled(minor.runs, width), lineLength, values);
      await streamRuns(array.numbers, lines, pick, signal);
    }
  }
  return { layout, rows: rows.size, columns: columns.size, values, complex };
}
