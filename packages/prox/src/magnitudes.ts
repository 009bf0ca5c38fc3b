// Separable penalties see an entry only through its magnitude, and keep its sign or phase.

export interface EntryKind {
  /** Entries are interleaved pairs. */
  complex?: boolean;
  /** x ≥ 0 is required, so a negative entry counts as zero. */
  positive?: boolean;
}

/** Entry j's magnitude. */
export function magnitude(x: Float64Array, j: number, { complex, positive }: EntryKind): number {
  if (complex) return Math.sqrt(x[2 * j] ** 2 + x[2 * j + 1] ** 2);
  return positive ? Math.max(x[j], 0) : Math.abs(x[j]);
}

/** Gives each entry the magnitude `resize(t, j)`, where t > 0 is its own; `out` may be `x`. */
export function mapMagnitudes(
  x: Float64Array,
  kind: EntryKind,
  resize: (t: number, j: number) => number,
  out: Float64Array,
): void {
  const width = kind.complex ? 2 : 1;
  for (let j = 0; j * width < x.length; j++) {
    const t = magnitude(x, j, kind);
    const size = t === 0 ? 0 : resize(t, j);
    for (let i = j * width; i < (j + 1) * width; i++) out[i] = size === 0 ? 0 : (x[i] / t) * size;
  }
}
