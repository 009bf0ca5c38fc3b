// The factorised sparse inverse of Kolotilina and Yeremin (1993), for a matrix B on an image's
// pixels: a lower triangular L with LBLᵀ near the identity.
import { check, checkCount, checkLength } from './checks.js';

/**
 * A row of L covers the pixels of its channel within `order` columns in the `order` rows above,
 * then the `order` pixels to the left, and then the pixel itself. An image's row is `channels` lines.
 */
export interface FactorPattern {
  order: number;
  channels: number;
  width: number;
}

function offsetsOf({ order, channels, width }: FactorPattern): { up: number; right: number }[] {
  checkCount('order', order, 8);
  check(channels > 0 && width > 0, 'pattern', 'is out of range');
  return Array.from({ length: 2 * order * (order + 1) + 1 }, (_, k) => ({
    up: order - Math.floor(k / (2 * order + 1)),
    right: (k % (2 * order + 1)) - order,
  }));
}

/** The last row of the inverse Cholesky factor. `matrix` holds the lower triangle, and is overwritten. */
function solveForLast(matrix: Float64Array, solution: Float64Array): void {
  const size = solution.length;
  for (let u = 0; u < size; u++) {
    const diagonal = matrix[u * size + u] > 0 ? matrix[u * size + u] : 1;
    for (let v = 0; v <= u; v++) {
      let rest = matrix[u * size + v];
      for (let k = 0; k < v; k++) rest -= matrix[u * size + k] * matrix[v * size + k];
      // A pivot that is lost to rounding, or a pixel outside the image, is taken as uncoupled.
      matrix[u * size + v] =
        v < u ? rest / matrix[v * size + v] : Math.sqrt(rest > 1e-14 * diagonal ? rest : diagonal);
    }
  }
  solution.fill(0)[size - 1] = 1;
  for (let u = size - 1; u >= 0; u--) {
    solution[u] /= matrix[u * size + u];
    for (let v = 0; v < u; v++) solution[v] -= matrix[u * size + v] * solution[u];
  }
}

/**
 * For each line of the image, `entries` has (order + 1)·(4·order + 1) lines: B between the pixel and
 * the one 0 … order rows up and −2·order … 2·order columns right. `factor` gets a line for each
 * place of the pattern.
 */
export function inverseFactor(
  pattern: FactorPattern,
  entries: Float64Array,
  factor: Float64Array,
): void {
  const { order, channels, width } = pattern;
  const offsets = offsetsOf(pattern);
  const [size, bands] = [offsets.length, (order + 1) * (4 * order + 1)];
  check(entries.length % (bands * width) === 0, 'entries', 'has the wrong length');
  const lines = entries.length / (bands * width);
  checkLength('factor', factor, lines * size * width);
  const [matrix, solution] = [new Float64Array(size * size), new Float64Array(size)];
  for (let pixel = 0; pixel < lines * width; pixel++) {
    const [line, column] = [Math.floor(pixel / width), pixel % width];
    const inside = offsets.map(
      ({ up, right }) => line >= up * channels && column + right >= 0 && column + right < width,
    );
    offsets.forEach(({ up, right }, u) => {
      for (let v = 0; v <= u; v++) {
        const band = (offsets[v].up - up) * (4 * order + 1) + offsets[v].right - right + 2 * order;
        const at = ((line - up * channels) * bands + band) * width + column + right;
        matrix[u * size + v] = inside[u] && inside[v] ? entries[at] : 0;
      }
    });
    solveForLast(matrix, solution);
    solution.forEach((value, k) => (factor[(line * size + k) * width + column] = value));
  }
}

/** out = LᵀL·x. */
export function applyInverseFactor(
  pattern: FactorPattern,
  x: Float64Array,
  factor: Float64Array,
  out: Float64Array,
): void {
  const { channels, width } = pattern;
  const offsets = offsetsOf(pattern);
  check(x.length % width === 0, 'x', 'has the wrong length');
  checkLength('factor', factor, x.length * offsets.length);
  checkLength('out', out, x.length);
  const middle = new Float64Array(width);
  out.fill(0);
  for (let at = 0; at < x.length; at += width) {
    const eachTap = (use: (weight: number, j: number, other: number) => void) =>
      offsets.forEach(({ up, right }, k) => {
        const start = at - up * channels * width;
        const end = start < 0 ? 0 : Math.min(width, width - right);
        for (let j = Math.max(0, -right); j < end; j++)
          use(factor[at * offsets.length + k * width + j], j, start + j + right);
      });
    middle.fill(0);
    eachTap((weight, j, other) => (middle[j] += weight * x[other]));
    eachTap((weight, j, other) => (out[other] += weight * middle[j]));
  }
}
