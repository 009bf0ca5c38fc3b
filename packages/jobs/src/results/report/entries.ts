/** A stem plot divides x into at most this many stretches. */
const STRETCHES = 1000;

/** The highest and the lowest entry of each stretch of x, so that no spike is lost. */
export interface Stems {
  indices: number[];
  values: number[];
  /** Whether some nonzero entries are left out. */
  thinned: boolean;
}

/** x itself, or its magnitudes if it is complex. */
export function plottedValues(x: Float64Array, complex: boolean): Float64Array {
  if (!complex) return x;
  const sizes = new Float64Array(x.length / 2);
  for (let j = 0; j < sizes.length; j++) sizes[j] = Math.hypot(x[2 * j], x[2 * j + 1]);
  return sizes;
}

/** Zeros have no stem. */
export function stemsOf(values: Float64Array): Stems {
  const width = Math.ceil(values.length / STRETCHES);
  const indices: number[] = [];
  let nonzeros = 0;
  for (let start = 0; start < values.length; start += width) {
    let [low, high] = [-1, -1];
    const end = Math.min(values.length, start + width);
    for (let j = start; j < end; j++) {
      if (values[j] === 0 || !Number.isFinite(values[j])) continue;
      nonzeros++;
      if (low < 0 || values[j] < values[low]) low = j;
      if (high < 0 || values[j] >= values[high]) high = j;
    }
    if (low >= 0) indices.push(Math.min(low, high));
    if (low !== high) indices.push(Math.max(low, high));
  }
  return { indices, values: indices.map((j) => values[j]), thinned: nonzeros > indices.length };
}

/** The indices of the `most` nonzeros of greatest magnitude, greatest first, in one pass. */
export function largestEntries(values: Float64Array, most: number): number[] {
  const kept: number[] = [];
  const prune = () => kept.sort((a, b) => Math.abs(values[b]) - Math.abs(values[a])).splice(most);
  let bar = 0;
  for (let j = 0; j < values.length; j++) {
    if (!(Math.abs(values[j]) > bar) || kept.push(j) < 4 * most) continue;
    prune();
    bar = Math.abs(values[kept[most - 1]]);
  }
  prune();
  return kept;
}
