import { kernels, type Adjustment, type DenseLines } from '@proxfleet/kernels/internal';

/** A rank's columns of a dense matrix: its lines, whether those are rows, and how they are adjusted. */
export interface DenseColumns extends Adjustment {
  lines: DenseLines;
  across: boolean;
}

const PANEL_COLUMNS = 768;

/**
 * Adds Σ weight·a·aᵀ over the columns a to the lower triangle of `out`, a panel of scaled copies at a
 * time. It overwrites `spare`, which is as large as `out`.
 */
export function addWeightedGram(
  { lines, across, means, scales, mask }: DenseColumns,
  weights: Float64Array | undefined,
  out: Float64Array,
  spare: Float64Array,
): void {
  const [rows, columns] = across ? [lines.count, lines.length] : [lines.length, lines.count];
  const [down, over] = across ? [lines.stride, 1] : [1, lines.stride];
  const everyRow = new Int32Array(rows).map((_, i) => i);
  const chosen = new Int32Array(columns).map((_, j) => j).filter((j) => weights?.[j] !== 0);
  const values = new Float64Array(rows * Math.min(chosen.length, PANEL_COLUMNS));
  for (let from = 0; from < chosen.length; from += PANEL_COLUMNS) {
    const panel = chosen.subarray(from, from + PANEL_COLUMNS);
    const { length } = panel;
    const roots = Float64Array.from(
      panel,
      (j) => Math.sqrt(weights?.[j] ?? 1) * (scales?.[j] ?? 1),
    );
    const centres = Float64Array.from(panel, (j) => means?.[j] ?? 0);
    for (let i = 0; i < rows; i++) {
      const start = lines.offset + i * down;
      for (let k = 0; k < length; k++)
        values[i * length + k] = roots[k] * (lines.values[start + panel[k] * over] - centres[k]);
    }
    const copy = { count: rows, length, values, offset: 0, stride: length };
    kernels.gramRows(copy, false, everyRow, { scales: mask }, 0, rows, spare, rows);
    kernels.axpy(1, spare, out);
  }
}
