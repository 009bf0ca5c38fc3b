import { checked, checkLength } from './checks.js';
import {
  addLine,
  checkAdjustment,
  checkLines,
  dotLine,
  eachEntry,
  type Adjustment,
  type Lines,
} from './lines.js';
import { minimise, type Shrinkage } from './shrinkage.js';
import { checkSquare, type Square } from './square.js';
import { sum } from './vectors.js';

/**
 * One pass of coordinate descent over the positions `order` (default: all) of the chosen, adjusted
 * columns A, whose squared norms are `squares`. The smooth part's gradient is base + Aᵀ·image, where
 * `image` is A times the move since the gradient was `base`. It updates x and the image, and returns
 * the largest change times its curvature, which is the violation that the pass met.
 */
export function sweepColumns(
  lines: Lines,
  select: Int32Array,
  adjustment: Adjustment,
  squares: Float64Array,
  base: Float64Array,
  penalty: Shrinkage,
  order: Int32Array | undefined,
  x: Float64Array,
  image: Float64Array,
): number {
  const { means, scales, mask } = adjustment;
  checkLines(lines);
  checkAdjustment(adjustment, select.length, lines.length);
  checkLength('squares', squares, select.length);
  checkLength('base', base, select.length);
  checkLength('x', x, select.length);
  checkLength('image', image, lines.length);
  const kept = mask ? sum(mask) : lines.length;
  // The means' share of each move is held back, so that a sparse column costs only its entries.
  let offset = 0;
  let worst = 0;
  for (const k of order ?? select.keys()) {
    if (!(squares[checked(k, select.length)] > 0)) continue;
    const [mean, scale] = [means?.[k] ?? 0, scales?.[k] ?? 1];
    const gradient = base[k] + scale * (dotLine(lines, select[k], image) - mean * kept * offset);
    const next = minimise(penalty, squares[k] * x[k] - gradient, squares[k]);
    const change = next - x[k];
    if (change === 0) continue;
    x[k] = next;
    worst = Math.max(worst, Math.abs(change) * (squares[k] + penalty.ridge));
    const factor = change * scale;
    offset += factor * mean;
    if (mask) eachEntry(lines, select[k], (i, value) => (image[i] += factor * mask[i] * value));
    else addLine(lines, select[k], factor, image);
  }
  for (let i = 0; i < image.length; i++) image[i] -= offset * (mask?.[i] ?? 1);
  return worst;
}

/** The same pass on a quadratic given by its whole Gram matrix; the gradient is base + image. */
export function sweepGram(
  gram: Square,
  base: Float64Array,
  penalty: Shrinkage,
  order: Int32Array | undefined,
  x: Float64Array,
  image: Float64Array,
): number {
  const { values, stride, size } = gram;
  checkSquare(gram);
  checkLength('x', x, size);
  checkLength('base', base, size);
  checkLength('image', image, size);
  let worst = 0;
  for (const k of order ?? x.keys()) {
    const curvature = values[checked(k, size) * stride + k];
    if (!(curvature > 0)) continue;
    const next = minimise(penalty, curvature * x[k] - (base[k] + image[k]), curvature);
    const change = next - x[k];
    if (change === 0) continue;
    x[k] = next;
    worst = Math.max(worst, Math.abs(change) * (curvature + penalty.ridge));
    for (let j = 0; j < size; j++) image[j] += change * values[k * stride + j];
  }
  return worst;
}
