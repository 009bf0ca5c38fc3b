/**
 * The level at which Σ max(values[i] − level, 0) = total, without sorting (Michelot, 1986): each
 * pass drops the entries below the level so far, which only rises. It reorders `values`.
 */
export function waterLevel(values: Float64Array, total: number): number {
  let level = -Infinity;
  for (let count = values.length, first = true; ; first = false) {
    let [kept, sum] = [0, 0];
    for (let i = 0; i < count; i++) if (!(values[i] <= level)) sum += values[kept++] = values[i];
    if (kept === 0 || (kept === count && !first)) return level;
    [count, level] = [kept, (sum - total) / kept];
  }
}
