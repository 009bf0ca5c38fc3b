import type { Space } from '@proxfleet/collectives/internal';
import { kernels, type DenseLines } from '@proxfleet/kernels/internal';

/**
 * The inverse Hessian of L-BFGS (Nocedal, 1980). The two loops run on a table of inner products and
 * not on the vectors (Chen, Wang and Zhou, 2014), so a direction takes one round however long the
 * memory is.
 */
export class SecantMemory {
  /** Slot k holds its move s in line 2k, and its change of gradient y in line 2k + 1. */
  private readonly lines: DenseLines & { values: Float64Array };
  /** For each slot, the products of every line with its y. Only those with older slots are read. */
  private readonly table: Float64Array[];
  /** The slots in use, oldest first. */
  private order: number[] = [];
  private pending?: number;

  constructor(
    private readonly space: Space,
    private readonly slots: number,
  ) {
    const { length } = space;
    const values = new Float64Array(2 * slots * length);
    this.lines = { count: 2 * slots, length, values, offset: 0, stride: length };
    this.table = Array.from({ length: slots }, () => new Float64Array(2 * slots));
  }

  get empty(): boolean {
    return this.order.length === 0;
  }

  clear(): void {
    [this.order, this.pending] = [[], undefined];
  }

  /** At most once between two directions. */
  remember(s: Float64Array, y: Float64Array): void {
    const free = this.table.findIndex((_, slot) => !this.order.includes(slot));
    const slot = free >= 0 ? free : this.order[0];
    this.order = [...this.order.filter((it) => it !== slot), slot];
    this.line(2 * slot).set(s);
    this.line(2 * slot + 1).set(y);
    this.pending = slot;
  }

  /** Collective. out = −H·g. */
  direction(g: Float64Array, out: Float64Array): void {
    const products = this.productsWith(g);
    const { order, table, slots } = this;
    if (this.empty) return kernels.combine(-1, g, 0, g, out);
    const sy = (older: number, newer: number) => table[newer][2 * older];
    const newest = order[order.length - 1];
    const γ = sy(newest, newest) / table[newest][2 * newest + 1];
    const α = new Float64Array(slots);
    for (let i = order.length - 1; i >= 0; i--) {
      let sum = products[2 * order[i]];
      for (let j = i + 1; j < order.length; j++) sum -= α[order[j]] * sy(order[i], order[j]);
      α[order[i]] = sum / sy(order[i], order[i]);
    }
    const factors = new Float64Array(2 * slots);
    order.forEach((slot, i) => {
      let sum = γ * products[2 * slot + 1];
      order.forEach((other, j) => {
        sum -= γ * α[other] * (j < i ? table[slot][2 * other + 1] : table[other][2 * slot + 1]);
        if (j < i) sum -= factors[2 * other] * sy(other, slot);
      });
      factors[2 * slot] = sum / sy(slot, slot) - α[slot];
      factors[2 * slot + 1] = γ * α[slot];
    });
    kernels.combine(-γ, g, 0, g, out);
    kernels.addLines(this.lines, factors, out);
  }

  /** Every line's product with g. The same round fills the table for the latest pair. */
  private productsWith(g: Float64Array): Float64Array {
    const { lines, pending } = this;
    const sums = new Float64Array(2 * lines.count);
    if (this.empty) return sums;
    kernels.dotLines(lines, g, sums.subarray(0, lines.count));
    if (pending !== undefined)
      kernels.dotLines(lines, this.line(2 * pending + 1), sums.subarray(lines.count));
    this.space.complete(sums);
    if (pending !== undefined) {
      this.table[pending].set(sums.subarray(lines.count));
      // Only rounding makes a pair of a convex function show no curvature.
      if (!(this.table[pending][2 * pending] > 0)) this.order.pop();
      this.pending = undefined;
    }
    return sums;
  }

  private line(k: number): Float64Array {
    const { values, length } = this.lines;
    return values.subarray(k * length, (k + 1) * length);
  }
}
