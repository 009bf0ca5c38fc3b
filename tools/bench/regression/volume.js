import { stackedConvolution } from '@proxfleet/operators/internal';

/** Kernel entries that look random, from a formula that any language can repeat exactly. */
const cubic = (index) => ((((index + 1) ** 2 % 10007) * (index + 1)) % 10007) / 10007;

/**
 * Three thin curves in a volume of `depth` planes, and their one image under a nonnegative kernel for
 * each plane, scaled so that ‖A‖ = 1. examples/volume-*.npy are the kernels and image of (32, 4).
 */
export function volume(side, depth, entry = cubic) {
  const pixels = side * side;
  const transposed = (at) =>
    at - (at % pixels) + (at % side) * side + Math.floor((at % pixels) / side);
  const raw = new Float64Array(depth * pixels).map((_, at) => entry(transposed(at)));
  const masses = Array.from({ length: depth }, (_, z) =>
    raw.subarray(z * pixels, (z + 1) * pixels).reduce((sum, value) => sum + value),
  );
  const size = Math.hypot(...masses);
  const kernels = { shape: [depth, side, side], values: raw.map((value) => value / size) };
  const matrix = stackedConvolution([side, side], kernels, { boundary: 'periodic' });
  const [truth, target] = [new Float64Array(matrix.columns), new Float64Array(pixels)];
  for (const c of [1, 2, 3]) {
    for (let t = 0; t < side; t++) {
      const z = (Math.floor((t * depth) / side) + c) % depth;
      truth[z * pixels + t * side + ((Math.floor((c * t * t) / side) + 5 * c) % side)] = c;
    }
  }
  matrix.apply(truth, target);
  return { matrix, target, truth, kernels };
}
