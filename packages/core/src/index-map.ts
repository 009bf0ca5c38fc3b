import { ProxfleetError } from './error.js';
import type { Axis } from './matrix.js';

/** The indices from `start` up to, but not including, `end`. */
export type Run = readonly [start: number, end: number];

/** The rows or columns of a matrix that one node keeps, as plain data. */
export interface Shard {
  axis: Axis;
  /** Rising and disjoint. */
  runs: readonly Run[];
}

/** Numbers a rising subset of the indices 0 … total − 1 from zero, and maps both ways. */
export class IndexMap {
  readonly size: number;
  readonly runs: readonly Run[];
  /** The local index of each run's first element. */
  private readonly offsets: number[] = [];

  constructor(
    readonly total: number,
    runs: readonly Run[] = [[0, total]],
  ) {
    let size = 0;
    let previous = 0;
    for (const [start, end] of runs) {
      const whole = Number.isInteger(start) && Number.isInteger(end);
      if (!whole || start < previous || end < start || end > total) {
        const message = `The run ${start}…${end} is out of order or outside 0…${total}.`;
        throw new ProxfleetError('internal', message);
      }
      if (end > start) this.offsets.push(size);
      size += end - start;
      previous = end;
    }
    this.runs = runs.filter(([start, end]) => end > start);
    this.size = size;
  }

  toGlobal(local: number): number {
    let low = 0;
    for (let high = this.runs.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (this.offsets[middle] <= local) low = middle;
      else high = middle;
    }
    return this.runs[low][0] + local - this.offsets[low];
  }

  /** Gives −1 for an index that is not in the subset. */
  toLocal(global: number): number {
    if (this.size === 0) return -1;
    let low = 0;
    for (let high = this.runs.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (this.runs[middle][0] <= global) low = middle;
      else high = middle;
    }
    const [start, end] = this.runs[low];
    return global >= start && global < end ? this.offsets[low] + global - start : -1;
  }

  /** The subset whose local indices here are `from` up to `to`. */
  slice(from: number, to: number): IndexMap {
    const runs = this.runs.flatMap(([start, end], k): Run[] => {
      const first = start + Math.max(0, from - this.offsets[k]);
      const last = Math.min(end, start + to - this.offsets[k]);
      return last > first ? [[first, last]] : [];
    });
    return new IndexMap(this.total, runs);
  }

  /** The reverse of `pick`, for real vectors. The other entries of `whole` stay as they are. */
  place(local: Float64Array, whole: Float64Array): void {
    this.runs.forEach(([start, end], k) => {
      whole.set(local.subarray(this.offsets[k], this.offsets[k] + end - start), start);
    });
  }

  /** Copies the subset's entries of a whole vector, each `width` numbers long, into `local`. */
  pick(whole: Float64Array, local: Float64Array, width = 1): void {
    this.runs.forEach(([start, end], k) => {
      local.set(whole.subarray(start * width, end * width), this.offsets[k] * width);
    });
  }
}
