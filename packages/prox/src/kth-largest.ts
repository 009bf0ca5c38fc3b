/** The k-th largest of `values`, counting from 1. It reorders them. */
export function kthLargest(values: Float64Array, k: number): number {
  return values.sort()[values.length - k];
}
