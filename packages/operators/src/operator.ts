import type { Lines } from '@proxfleet/kernels/internal';

/** A linear map from `columns` entries to `rows` entries. Both methods overwrite `out`. */
export interface Operator {
  readonly rows: number;
  readonly columns: number;
  /** Vectors hold interleaved complex entries, and the adjoint is the conjugate transpose. */
  readonly complex?: boolean;
  /** At least the spectral norm. Without it, methods estimate the norm. */
  readonly normBound?: number;
  /** ν, where AAᵀ = νI. */
  readonly rowGram?: number;
  /** @internal Set on a stored real matrix: its entries, and whether the lines are rows. */
  readonly stored?: { lines: Lines; across: boolean };
  /** @internal Multiplications in one product, roughly, to balance ranks. */
  readonly work?: number;
  /** @internal Set on the maps that a method may treat by their meaning. */
  readonly structure?: { type: 'identity' } | { type: 'gradient'; shape: readonly number[] };
  apply(x: Float64Array, out: Float64Array): void;
  applyAdjoint(y: Float64Array, out: Float64Array): void;
  /** The operator of rows `from` up to `to`, where that costs less than the whole. */
  rowBlock?(from: number, to: number): Operator;
  columnBlock?(from: number, to: number): Operator;
}

export function workOf({ work, rows, columns }: Operator): number {
  return work ?? 50 * (rows + columns);
}
