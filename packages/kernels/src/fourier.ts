// Orthonormal transforms of any length along the listed `axes` of a row-major array. The other
// axes make a batch. Complex entries are interleaved, and `out` may be `x` itself.
import { eachLine, entriesOf } from './axes.js';
import { check, checkLength } from './checks.js';
import { lineTransform, multiply, phases } from './fourier-line.js';

type Arrays = [x: Float64Array, out: Float64Array];

/** Checks the arguments, and leaves x in `out`. */
function begin(shape: Int32Array, axes: Int32Array, width: number, ...[x, out]: Arrays): void {
  checkLength('x', x, width * entriesOf(shape, axes));
  checkLength('out', out, x.length);
  out.set(x);
}

function fourierAlong(
  shape: Int32Array,
  axis: number,
  centered: boolean,
  sign: number,
  data: Float64Array,
): void {
  const size = shape[axis];
  const [origin, scale] = [centered ? size >> 1 : 0, 1 / Math.sqrt(size)];
  const plan = lineTransform(size);
  const { line } = plan;
  eachLine(shape, axis, (start, stride) => {
    for (let j = 0; j < size; j++) {
      const at = 2 * (start + ((j + origin) % size) * stride);
      line[2 * j] = data[at];
      line[2 * j + 1] = sign * data[at + 1];
    }
    plan.run();
    for (let k = 0; k < size; k++) {
      const at = 2 * (start + ((k + origin) % size) * stride);
      data[at] = scale * line[2 * k];
      data[at + 1] = sign * scale * line[2 * k + 1];
    }
  });
}

/** `centered` puts the origin of both sides at ⌊size/2⌋: fftshift(fft(ifftshift(x))). */
export function fft(
  shape: Int32Array,
  axes: Int32Array,
  centered: boolean,
  x: Float64Array,
  out: Float64Array,
): void {
  begin(shape, axes, 2, x, out);
  for (const axis of axes) fourierAlong(shape, axis, centered, 1, out);
}

export function inverseFft(
  shape: Int32Array,
  axes: Int32Array,
  centered: boolean,
  x: Float64Array,
  out: Float64Array,
): void {
  begin(shape, axes, 2, x, out);
  for (const axis of axes) fourierAlong(shape, axis, centered, -1, out);
}

/** Checks the arguments of a real transform, and gives the shape of its spectrum. */
function halved(shape: Int32Array, axes: Int32Array, ...[x, spectrum]: Arrays): Int32Array {
  const last = shape.length - 1;
  checkLength('x', x, entriesOf(shape, axes));
  check(axes.includes(last) && shape[last] > 0, 'axes', 'must hold the last axis');
  const half = shape.with(last, (shape[last] >> 1) + 1);
  checkLength('spectrum', spectrum, 2 * entriesOf(half, axes));
  return half;
}

/**
 * The FFT of a real array, as from NumPy's `rfftn`: of the last axis, which must be among `axes`,
 * the spectrum holds only the first ⌊size/2⌋ + 1 entries.
 */
export function realFft(
  shape: Int32Array,
  axes: Int32Array,
  x: Float64Array,
  spectrum: Float64Array,
): void {
  const half = halved(shape, axes, x, spectrum);
  const last = shape.length - 1;
  const [size, kept] = [shape[last], 2 * half[last]];
  const plan = lineTransform(size);
  for (let row = 0; row < x.length / size; row++) {
    plan.line.fill(0);
    for (let j = 0; j < size; j++) plan.line[2 * j] = x[row * size + j] / Math.sqrt(size);
    plan.run();
    spectrum.set(plan.line.subarray(0, kept), row * kept);
  }
  for (const axis of axes) if (axis !== last) fourierAlong(half, axis, false, 1, spectrum);
}

/** `shape` is that of `x`. It overwrites `spectrum` too. */
export function inverseRealFft(
  shape: Int32Array,
  axes: Int32Array,
  spectrum: Float64Array,
  x: Float64Array,
): void {
  const half = halved(shape, axes, x, spectrum);
  const last = shape.length - 1;
  for (const axis of axes) if (axis !== last) fourierAlong(half, axis, false, -1, spectrum);
  const [size, kept] = [shape[last], half[last]];
  const plan = lineTransform(size);
  for (let row = 0; row < x.length / size; row++) {
    for (let k = 0; k < size; k++) {
      const at = 2 * (row * kept + Math.min(k, size - k));
      plan.line[2 * k] = spectrum[at];
      plan.line[2 * k + 1] = k < kept ? -spectrum[at + 1] : spectrum[at + 1];
    }
    plan.run();
    for (let j = 0; j < size; j++) x[row * size + j] = plan.line[2 * j] / Math.sqrt(size);
  }
}

/** Makhoul's method: a DFT of the even entries followed by the odd ones reversed, then a twist. */
function cosineAlong(shape: Int32Array, axis: number, inverse: boolean, data: Float64Array): void {
  const size = shape[axis];
  const plan = lineTransform(size);
  const { line } = plan;
  const twists = phases(size, (k) => k / (4 * size)).map(
    (value, i) => value * Math.sqrt((i < 2 ? 1 : 2) / size),
  );
  const folded = (j: number) => (j % 2 ? size - (j + 1) / 2 : j / 2);
  eachLine(shape, axis, (start, stride) => {
    line.fill(0);
    for (let j = 0; j < size; j++) line[2 * (inverse ? j : folded(j))] = data[start + j * stride];
    if (inverse) multiply(twists, line, line);
    plan.run();
    if (!inverse) multiply(twists, line, line);
    for (let j = 0; j < size; j++) data[start + j * stride] = line[2 * (inverse ? folded(j) : j)];
  });
}

/** The DCT-II of a real array, as from SciPy's `dctn` with `norm='ortho'`. */
export function dct(shape: Int32Array, axes: Int32Array, x: Float64Array, out: Float64Array): void {
  begin(shape, axes, 1, x, out);
  for (const axis of axes) cosineAlong(shape, axis, false, out);
}

/** The DCT-III. */
export function inverseDct(
  shape: Int32Array,
  axes: Int32Array,
  x: Float64Array,
  out: Float64Array,
): void {
  begin(shape, axes, 1, x, out);
  for (const axis of axes) cosineAlong(shape, axis, true, out);
}

/** out += gains·x, entry by entry, for complex vectors; or with the gains' conjugates. */
export function addFiltered(
  gains: Float64Array,
  conjugate: boolean,
  x: Float64Array,
  out: Float64Array,
): void {
  check(gains.length % 2 === 0, 'gains', 'has the wrong length');
  checkLength('x', x, gains.length);
  checkLength('out', out, gains.length);
  const sign = conjugate ? -1 : 1;
  for (let i = 0; i < gains.length; i += 2) {
    out[i] += gains[i] * x[i] - sign * gains[i + 1] * x[i + 1];
    out[i + 1] += gains[i] * x[i + 1] + sign * gains[i + 1] * x[i];
  }
}
