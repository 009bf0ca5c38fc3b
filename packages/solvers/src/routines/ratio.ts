/** A relative size, which is zero for nothing of nothing. */
export function ratio(part: number, whole: number): number {
  return part === 0 ? 0 : part / whole;
}
