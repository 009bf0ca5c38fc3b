// Pieces of columns on their way between nodes, in the form that they will be stored in.
import { kernels, type Adjustment, type Lines, type Shelf } from '@proxfleet/kernels/internal';
import type { MatrixOperator } from '@proxfleet/operators/internal';
import type { Copies } from './column-buffer.js';
import { picked } from './roster.js';

/** A parcel starts with its rank's rows, its count of pieces and its count of entries. */
const HEADER = 3;

function sizeOf(pieces: number, entries: number, { sparse, single }: Copies): number {
  const bytes = entries * ((single ? 4 : 8) + (sparse ? 4 : 0)) + 12 * pieces;
  return HEADER + Math.ceil(bytes / 8);
}

function contents(parcel: Float64Array, { sparse, single }: Copies) {
  const [rows, pieces, entries] = parcel;
  const { buffer } = parcel;
  let at = parcel.byteOffset + 8 * HEADER;
  const next = (bytes: number) => (at += bytes) - bytes;
  return {
    rows,
    values: single
      ? new Float32Array(buffer, next(4 * entries), entries)
      : new Float64Array(buffer, next(8 * entries), entries),
    indices: new Int32Array(buffer, next(sparse ? 4 * entries : 0), sparse ? entries : 0),
    positions: new Int32Array(buffer, next(4 * pieces), pieces),
    starts: new Uint32Array(buffer, next(4 * pieces), pieces),
    ends: new Uint32Array(buffer, next(4 * pieces), pieces),
  };
}

/** Copies this rank's columns `select`, which have these `positions` in the batch. */
export function packColumns(
  { lines, across, rows }: MatrixOperator,
  { select, positions }: { select: Int32Array; positions: Int32Array },
  adjustment: Adjustment,
  copies: Copies,
  room: (length: number) => Float64Array,
): Float64Array {
  const firsts = new Uint32Array(select.length);
  let entries = 0;
  for (let k = 0; k < select.length; k++) {
    firsts[k] = entries;
    entries += lines.indices ? lines.ends[select[k]] - lines.starts[select[k]] : rows;
  }
  const parcel = room(sizeOf(select.length, entries, copies));
  parcel.set([rows, select.length, entries]);
  const inside = contents(parcel, copies);
  inside.positions.set(positions);
  inside.starts.set(firsts);
  inside.ends.set(firsts);
  const shelf = { ...inside, cursors: inside.ends, first: 0 };
  kernels.copyColumns(lines, across, select, adjustment, shelf);
  return parcel;
}

/**
 * Copies the pieces at the positions `from` up to `to` to the shelf. `stacked` parcels hold
 * successive rows of the same columns.
 */
export function unpackColumns(
  parcels: Float64Array[],
  { from, to, stacked }: { from: number; to: number; stacked: boolean },
  shelf: Shelf,
  copies: Copies,
): void {
  let first = 0;
  for (const parcel of parcels) {
    const { rows: length, values, indices, positions, starts, ends } = contents(parcel, copies);
    const count = positions.length;
    const lines: Lines = copies.sparse
      ? { count, length, values, indices, starts, ends, first: 0 }
      : { count, length, values, offset: 0, stride: length };
    const found = new Int32Array(count);
    let size = 0;
    for (let k = 0; k < count; k++)
      if (positions[k] >= from && positions[k] < to) found[size++] = k;
    const select = found.subarray(0, size);
    const places = picked(positions, select);
    const cursors = new Uint32Array(picked(shelf.cursors, places).buffer);
    kernels.copyColumns(lines, false, select, {}, { ...shelf, cursors, first });
    if (!stacked) continue;
    for (let k = 0; k < size; k++) shelf.cursors[places[k]] = cursors[k];
    first += length;
  }
}
