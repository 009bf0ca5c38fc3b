// Whole lines of a compressed matrix lie in its file as they will in memory.
import type { Run, SparseMatrix } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { scaled, streamRuns, type Piece } from '../bytes/cursor.js';
import { refusal } from '../refusal.js';
import { loadRuns } from './load-dense.js';
import { entryWidth, type StoredSparse } from './stored.js';

export function checkIndices(name: string, indices: Piece, bound: number): void {
  for (let k = 0; k < indices.length; k++) {
    const index = indices[k];
    if (!(index >= 0 && index < bound) || (index | 0) !== index)
      throw refusal(name, `it holds the index ${index}, outside 0…${bound - 1}.`);
  }
}

/** Where the entries of some rising runs of lines lie, given the number in every line. */
export function entryRuns(lines: readonly Run[], counts: Uint32Array): Run[] {
  let [line, entry] = [0, 0];
  const startOf = (wanted: number) => {
    while (line < wanted) entry += counts[line++];
    return entry;
  };
  return lines.map(([start, end]) => [startOf(start), startOf(end)]);
}

/** Fills the indices and values of `matrix` from some runs of entries. */
export async function loadLines(
  name: string,
  { indices, values }: NonNullable<StoredSparse['compressed']>,
  runs: readonly Run[],
  matrix: SparseMatrix,
  signal?: AbortSignal,
): Promise<void> {
  const bound = matrix.layout === 'csr' ? matrix.columns : matrix.rows;
  let written = 0;
  const append = (piece: Piece) => {
    checkIndices(name, piece, bound);
    matrix.indices.set(piece, written);
    written += piece.length;
  };
  kernels.preferHugePages(matrix.indices, true);
  await streamRuns(indices, runs, append, signal);
  await loadRuns(values, scaled(runs, entryWidth(matrix)), matrix.values, signal);
}
