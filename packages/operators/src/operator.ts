/** A linear map from `columns` entries to `rows` entries. Both methods overwrite `out`. */
export interface Operator {
  readonly rows: number;
  readonly columns: number;
  /** Vectors hold interleaved complex entries, and the adjoint is the conjugate transpose. */
  readonly complex?: boolean;
  apply(x: Float64Array, out: Float64Array): void;
  applyAdjoint(y: Float64Array, out: Float64Array): void;
}
