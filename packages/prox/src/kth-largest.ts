/**
 * The k-th largest of `values`, counting from 1, by Hoare's selection. It reorders them, so that the
 * k largest come first.
 */
export function kthLargest(values: Float64Array, k: number): number {
  const place = k - 1;
  let [low, high] = [0, values.length - 1];
  for (let passes = 0; low < high; passes++) {
    // Pivots that keep missing would take quadratic time.
    if (passes === 64) return values.sort().reverse()[place];
    const pivot = median(values[low], values[(low + high) >>> 1], values[high]);
    let [left, right] = [low, high];
    while (left <= right) {
      while (values[left] > pivot) left++;
      while (values[right] < pivot) right--;
      if (left > right) break;
      const moved = values[left];
      values[left++] = values[right];
      values[right--] = moved;
    }
    if (place >= left) low = left;
    else if (place <= right) high = right;
    else break;
  }
  return values[place];
}

/**
 * The k-th largest over all ranks' `values`, or −∞ if there are fewer. Each rank offers its k largest
 * to `allgather`, and has its values reordered.
 */
export function kthLargestOfAll(
  values: Float64Array,
  k: number,
  allgather: (mine: Float64Array) => Float64Array[],
): number {
  if (k < values.length) kthLargest(values, k);
  const parts = allgather(values.subarray(0, k));
  const offered = new Float64Array(parts.reduce((count, part) => count + part.length, 0));
  parts.reduce((at, part) => (offered.set(part, at), at + part.length), 0);
  return k <= offered.length ? kthLargest(offered, k) : -Infinity;
}

function median(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}
