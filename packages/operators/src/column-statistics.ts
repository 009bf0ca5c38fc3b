import { ProxfleetError } from '@proxfleet/core';
import { eachEntry, kernels, onHugePages } from '@proxfleet/kernels/internal';
import type { MatrixOperator } from './matrix-operator.js';
import type { ShardedOperator } from './sharded-operator.js';

/** Facts about this rank's columns, over all ranks' rows that are in the mask. */
export interface ColumnStatistics {
  /** Stored entries. */
  entries: Float64Array;
  /** Σa². */
  squares: Float64Array;
  /** Σa·v, where the request gave a vector v. */
  products?: Float64Array;
  /** Present where the spread was asked for. */
  spread?: {
    means: Float64Array;
    /** Σ(a − mean)², and exactly 0 for a constant column. */
    deviations: Float64Array;
  };
}

export interface StatisticsRequest {
  mask?: Float64Array;
  /** Rows in the mask, on all ranks together. */
  rows: number;
  spread: boolean;
  /** A vector over this rank's rows. Its products with the columns cost no pass of their own. */
  against?: Float64Array;
}

/** Below this share of Σa², the one-pass formula for the deviations has lost too many digits. */
const CANCELLED = 1e-5;

const MISSING = ' If NaN marks a gap, fit takes --missing drop or --missing mean.';

/** Collective. Refuses a matrix that holds NaN or ∞, naming the entry. */
export function columnStatistics(
  stored: MatrixOperator,
  whole: ShardedOperator,
  { mask, rows, spread, against }: StatisticsRequest,
): ColumnStatistics {
  const n = stored.columns;
  const moments = (means?: Float64Array, v?: Float64Array) => {
    const all = onHugePages(new Float64Array((2 + Number(spread) + Number(!!v)) * n));
    const part = (k: number) => all.subarray(k * n, (k + 1) * n);
    const found = {
      counts: part(0),
      squares: part(1),
      sums: spread ? part(2) : undefined,
      products: v && part(2 + Number(spread)),
    };
    kernels.columnMoments(stored.lines, stored.across, { means, mask }, found, v);
    if (!Number.isFinite(kernels.sum(found.squares))) refuseEntry(stored, whole);
    whole.range.complete(all);
    return found;
  };
  const { counts: entries, squares, sums: means, products } = moments(undefined, against);
  if (!means) return { entries, squares, products };

  const deviations = onHugePages(new Float64Array(n));
  let cancelled = false;
  for (let j = 0; j < n; j++) {
    const sum = means[j];
    means[j] = sum / rows;
    deviations[j] = squares[j] - sum * means[j];
    cancelled ||= deviations[j] < CANCELLED * squares[j];
  }
  const about = cancelled ? moments(means) : undefined;
  for (let j = 0; about?.sums && j < n; j++) {
    const zeros = rows - entries[j];
    const drift = about.sums[j] - zeros * means[j];
    const total = about.squares[j] + zeros * means[j] ** 2;
    const deviation = total - drift ** 2 / rows;
    deviations[j] = deviation > 1e-8 * total ? deviation : 0;
    means[j] += drift / rows;
  }
  return { entries, squares, products, spread: { means, deviations } };
}

function refuseEntry(stored: MatrixOperator, { domain, range }: ShardedOperator): never {
  let worst = { value: 0, row: 0, column: 0 };
  for (let line = 0; line < stored.lines.count && Number.isFinite(worst.value); line++) {
    eachEntry(stored.lines, line, (place, value) => {
      if (Math.abs(value) <= Math.abs(worst.value) || !Number.isFinite(worst.value)) return;
      worst = stored.across
        ? { value, row: line, column: place }
        : { value, row: place, column: line };
    });
  }
  const [row, column] = [range.map.toGlobal(worst.row), domain.map.toGlobal(worst.column)];
  const remedy = Number.isFinite(worst.value)
    ? 'Its square overflows; rescale the data.'
    : `Every entry must be finite.${Number.isNaN(worst.value) ? MISSING : ''}`;
  const place = `row ${row + 1}, column ${column + 1} (counting from 1)`;
  throw new ProxfleetError('input', `The matrix holds ${worst.value} at ${place}. ${remedy}`);
}
