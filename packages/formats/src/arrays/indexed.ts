// Sparse matrices that binary files store as separate arrays of indices and values.
import { majorAxis } from '@proxfleet/core/internal';
import { Cursor, withCursor, type Sequence } from '../bytes/cursor.js';
import { checkShape } from '../limits.js';
import { refusal } from '../refusal.js';
import { checkIndices } from './load-lines.js';
import { newEntries } from './load-sparse.js';
import { entryWidth, type Entries, type StoredSparse } from './stored.js';

type Description = Omit<StoredSparse, 'batches' | 'counts'>;

const BATCH = 2 ** 16;

async function readIndices(name: string, from: Cursor, out: Int32Array, bound: number) {
  for (let filled = 0; filled < out.length;) {
    const piece = await from.expect(out.length - filled);
    checkIndices(name, piece, bound);
    out.set(piece, filled);
    filled += piece.length;
  }
}

/** From the row, column and value of each entry. */
export function coordinateMatrix(
  description: Description,
  parts: { rows: Sequence; columns: Sequence; values: Sequence },
): StoredSparse {
  const { name, shape, entries } = description;
  checkShape(name, shape, true);
  const width = entryWidth(description);
  async function* batches(signal?: AbortSignal): AsyncGenerator<Entries> {
    const cursors = [parts.rows, parts.columns, parts.values].map((it) => new Cursor(it, signal));
    const batch = newEntries(Math.min(BATCH, entries), width);
    try {
      for (let done = 0; done < entries; done += BATCH) {
        const size = Math.min(BATCH, entries - done);
        await readIndices(name, cursors[0], batch.rows.subarray(0, size), shape[0]);
        await readIndices(name, cursors[1], batch.columns.subarray(0, size), shape[1]);
        await cursors[2].fill(batch.values.subarray(0, size * width));
        yield { ...batch, size };
      }
      for (const cursor of cursors) await cursor.finish();
    } finally {
      for (const cursor of cursors) await cursor.close();
    }
  }
  return { ...description, counts: {}, batches };
}

/** Each line's number, as many times as it has entries. */
function repeated(name: string, counts: Uint32Array): Sequence {
  function* pieces(): Generator<Int32Array> {
    const piece = new Int32Array(BATCH);
    let filled = 0;
    for (let line = 0; line < counts.length; line++) {
      for (let left = counts[line]; left > 0; left--) {
        piece[filled++] = line;
        if (filled < BATCH) continue;
        yield piece;
        filled = 0;
      }
    }
    yield piece.subarray(0, filled);
  }
  return { name, seekable: false, pieces };
}

/** From compressed rows or columns. `entries` is the room in the arrays, which may not be full. */
export async function compressedMatrix(
  description: Description,
  parts: { pointers: Sequence; indices: Sequence; values: Sequence },
  signal?: AbortSignal,
): Promise<StoredSparse> {
  const { name, shape } = description;
  checkShape(name, shape, true);
  const axis = majorAxis(description);
  const counts = new Uint32Array(shape[axis === 'rows' ? 0 : 1]);
  let entries = 0;
  await withCursor(parts.pointers, signal, async (cursor) => {
    for (let line = -1; line < counts.length;) {
      const piece = await cursor.expect(counts.length - line);
      for (let k = 0; k < piece.length; k++, line++) {
        const count = piece[k] - entries;
        if (count >>> 0 !== count || (line < 0 && count > 0))
          throw refusal(name, `the pointers to its ${axis} do not rise from 0.`);
        if (line >= 0) counts[line] = count;
        entries = piece[k];
      }
    }
    await cursor.finish();
  });
  if (entries > description.entries)
    throw refusal(name, `${entries} entries are declared, and it holds ${description.entries}.`);
  const lines = repeated(name, counts);
  const [rows, columns] = axis === 'rows' ? [lines, parts.indices] : [parts.indices, lines];
  const matrix = coordinateMatrix({ ...description, entries }, { ...parts, rows, columns });
  return { ...matrix, ordered: true, compressed: parts, counts: { [axis]: counts } };
}
