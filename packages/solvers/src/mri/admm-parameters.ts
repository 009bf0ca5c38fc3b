// The penalty parameters of ADMM for ℓ1-SPIRiT, by the rules of Weller, Ramani and Fessler (2014).

/** The condition numbers aimed at: of the system for z, and at most of that for m. */
const Z_CONDITION = 20;
const M_CONDITION = 4000;
/** The share of the first point's groups that the first shrinkage sets to zero. */
const SHRUNK = 0.4;

type Range = readonly [least: number, greatest: number];

export function rangeOf(values: Float64Array): Range {
  const least = values.reduce((low, value) => Math.min(low, value));
  return [least, values.reduce((high, value) => Math.max(high, value))];
}

/** μ_z, from the eigenvalues of λQ. It is never quite zero, as the step for z divides by it. */
export function consistencyPenalty([least, greatest]: Range): number {
  return Math.max(1e-6, (greatest - Z_CONDITION * least) / (Z_CONDITION - 1));
}

/** μ_w, from the weight γ and the norms of the groups of Rm⁰, which it sorts. */
export function sparsityPenalty(gamma: number, norms: Float64Array): number {
  const quantile = norms.sort()[Math.floor(SHRUNK * norms.length)];
  // A smaller threshold only comes of an image that is already sparse, or empty.
  return gamma / Math.max(quantile, gamma);
}

/**
 * Raises μ_z and μ_w, with the least μ_z² + μ_w², until a + μ_z + μ_w·b is well enough conditioned.
 * `a` holds the sampling's eigenvalues, and `b` those of RᴴR.
 */
export function conditioned([muZ, muW]: number[], a: Range, b: Range): number[] {
  const needed = a[1] - M_CONDITION * a[0];
  const [p, q] = [M_CONDITION - 1, M_CONDITION * b[0] - b[1]];
  const level = Math.min(
    needed / (p * p + q * q),
    (needed - p * muZ) / (q * q),
    (needed - q * muW) / (p * p),
  );
  return [Math.max(muZ, level * p), Math.max(muW, level * q)];
}
