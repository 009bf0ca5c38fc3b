// Smooth stand-ins h(z) for |z|, in the order ψ1 to ψ6 of Wu, Zhan, Lu and Chen (2019).

/** h′ and h″. The method never needs h itself. */
export interface SmoothingKernel {
  slope(z: number): number;
  bend(z: number): number;
}

/** By the series whose terms are all positive, so that none cancels. Beyond 6 it is ±1 to rounding. */
function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = x;
  for (let k = 3, term = x; Math.abs(term) > 1e-17 * Math.abs(sum); k += 2) {
    term *= (2 * x * x) / k;
    sum += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

const clip = (z: number) => (z > 1 ? 1 : z < -1 ? -1 : z);

export const KERNELS = {
  logistic: { slope: (z) => Math.tanh(z / 2), bend: (z) => (1 - Math.tanh(z / 2) ** 2) / 2 },
  uniform: { slope: (z) => clip(2 * z), bend: (z) => (Math.abs(z) < 0.5 ? 2 : 0) },
  'square-root': {
    slope: (z) => z / Math.sqrt(4 + z * z),
    bend: (z) => 4 / (4 + z * z) / Math.sqrt(4 + z * z),
  },
  huber: { slope: clip, bend: (z) => (Math.abs(z) < 1 ? 1 : 0) },
  epanechnikov: {
    slope: (z) => (clip(z) * (3 - clip(z) ** 2)) / 2,
    bend: (z) => 1.5 * (1 - clip(z) ** 2),
  },
  gaussian: {
    slope: (z) => erf(z / Math.SQRT2),
    bend: (z) => Math.sqrt(2 / Math.PI) * Math.exp((-z * z) / 2),
  },
} satisfies Record<string, SmoothingKernel>;
