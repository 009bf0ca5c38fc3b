import { sharedArray } from '@proxfleet/core/internal';
import { onHugePages, type Lines } from '@proxfleet/kernels/internal';

/** A node's one copy of the columns it has fetched. Only its leader writes it. */
export class ColumnBuffer {
  private values = sharedArray(Float64Array, 0);
  private indices = sharedArray(Int32Array, 0);
  private used = 0;
  private places = new Map<number, { start: number; end: number }>();

  constructor(
    private readonly rows: number,
    private readonly sparse: boolean,
  ) {}

  has(id: number): boolean {
    return this.places.has(id);
  }

  /** Makes room for `more` entries. If it has to move, it takes only the columns in `live`. */
  reserve(more: number, live: readonly number[]): void {
    if (this.used + more <= this.values.length) return;
    const { values, indices, places } = this;
    const kept = live.flatMap((id) => (places.has(id) ? [{ id, ...places.get(id)! }] : []));
    const needed = kept.reduce((sum, { start, end }) => sum + end - start, more);
    // Pages that are never written take no memory, so generous room costs nothing.
    const capacity = Math.max(needed, Math.min(Math.max(4 * needed, 1 << 23), 2 ** 32 - 1));
    this.values = onHugePages(sharedArray(Float64Array, capacity));
    this.indices = sharedArray(Int32Array, this.sparse ? capacity : 0);
    this.places = new Map();
    this.used = 0;
    for (const { id, start, end } of kept) {
      this.append(
        id,
        values.subarray(start, end),
        this.sparse ? indices.subarray(start, end) : undefined,
      );
    }
  }

  /** Adds a column, or a further piece of the one added last. */
  append(id: number, values: Float64Array, rows?: ArrayLike<number>, firstRow = 0): void {
    const { used, indices } = this;
    this.values.set(values, used);
    if (rows) for (let k = 0; k < rows.length; k++) indices[used + k] = firstRow + rows[k];
    this.used += values.length;
    this.places.set(id, { start: this.places.get(id)?.start ?? used, end: this.used });
  }

  view(ids: readonly number[]): { lines: Lines; select: Int32Array } {
    const { values, indices, rows: length } = this;
    const places = ids.map((id) => this.places.get(id)!);
    if (!this.sparse) {
      const lines = { count: this.used / length, length, values, offset: 0, stride: length };
      return { lines, select: Int32Array.from(places, ({ start }) => start / length) };
    }
    const starts = Uint32Array.from(places, ({ start }) => start);
    const ends = Uint32Array.from(places, ({ end }) => end);
    const lines = { count: ids.length, length, values, indices, starts, ends, first: 0 };
    return { lines, select: Int32Array.from(ids.keys()) };
  }
}
