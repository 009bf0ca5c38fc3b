import { kernels } from '@proxfleet/kernels/internal';

/** Neighbouring rows that are taken together: as many as the Gram kernel packs at once. */
const BAND = 384;
/** The fewest sampled rows for each column of the matrix. */
const ROWS = 40;
/** The sample takes one band in so many. */
const STRIDES = { least: 3, most: 8 };
/** Entries of a Gram block that cost as much as one column of a full pass. */
const GRAM_SPEED = 80;

/**
 * Some of the rows, whose Gram matrix stands in for that of all (Pilanci and Wainwright, 2016).
 * Every step starts from the exact gradient, so the steps still lead to the exact optimum.
 */
export class RowSample {
  /** Over this rank's rows. */
  readonly mask: Float64Array;
  /** Rows that each sampled one stands for. */
  readonly weight: number;

  /**
   * None if the matrix has too few rows to spare any, or if it would not pay even on the largest
   * block, of `size` columns. `kept` marks this rank's rows that count.
   */
  static of(task: Task, size: number, kept?: Float64Array): RowSample | undefined {
    const stride = Math.min(STRIDES.most, Math.floor(task.rows / (ROWS * task.columns)));
    const worthwhile = stride >= STRIDES.least && pays(task, stride, size);
    return worthwhile ? new RowSample(task, stride, kept) : undefined;
  }

  private constructor(
    private readonly task: Task,
    private readonly stride: number,
    kept?: Float64Array,
  ) {
    const { held } = task;
    const mask = (this.mask = new Float64Array(held));
    for (let top = 0; top < held; top += stride * BAND) mask.fill(1, top, top + BAND);
    if (kept) kernels.multiply(kept, mask, mask);
    this.weight = (kept ? kernels.sum(kept) : held) / Math.max(1, kernels.sum(mask));
  }

  pays(size: number): boolean {
    return pays(this.task, this.stride, size);
  }
}

/**
 * Whether a block of `size` columns would reach the tolerance sooner by steps on a sample than by
 * its exact Gram matrix. A step leaves about √(size / sampled rows) of the error.
 */
function pays({ rows, columns, tolerance }: Task, stride: number, size: number): boolean {
  const steps = (2 * Math.log(1 / tolerance)) / Math.log(rows / stride / size);
  return steps < 1 + size ** 2 / (GRAM_SPEED * columns);
}

interface Task {
  rows: number;
  columns: number;
  /** The rows of this rank. */
  held: number;
  tolerance: number;
}
