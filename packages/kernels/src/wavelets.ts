import { eachLine, entriesOf } from './axes.js';
import { check, checkCount, checkLength } from './checks.js';

/**
 * A periodic wavelet transform along the listed `axes` of a real row-major array. The other axes
 * make a batch, so a complex array is one with a last axis of 2.
 *
 * A level splits each axis of the coarse corner, of length n, into ⌈n/2⌉ coarse entries followed by
 * ⌊n/2⌋ details. The last entry of an odd n takes no part, and becomes the last coarse entry.
 */
export interface WaveletPlan {
  shape: Int32Array;
  axes: Int32Array;
  /** An orthonormal low-pass filter h of 2, 4 or 8 taps: coarse[k] = Σ h[t]·x[2k + t]. */
  filter: Float64Array;
  levels: number;
  /** How far x is rolled first, as by NumPy's `roll`, along each of `axes`. */
  shifts: Int32Array;
}

const MOST_LEVELS = 31;

/** Checks the arguments, leaves x in `out`, and gives the corner that each level splits. */
function begin(plan: WaveletPlan, x: Float64Array, out: Float64Array): Int32Array[] {
  const { shape, axes, filter, levels, shifts } = plan;
  checkLength('x', x, entriesOf(shape, axes));
  checkLength('out', out, x.length);
  checkLength('shifts', shifts, axes.length);
  checkCount('levels', levels, MOST_LEVELS);
  check(levels > 0, 'levels', 'is out of range');
  check([2, 4, 8].includes(filter.length), 'filter', 'has the wrong length');
  out.set(x);
  return Array.from({ length: levels }, (_, level) =>
    shape.map((size, axis) => (axes.includes(axis) ? Math.ceil(size / 2 ** level) : size)),
  );
}

function split(
  { shape, axes, filter, shifts }: WaveletPlan,
  corner: Int32Array,
  first: boolean,
  inverse: boolean,
  data: Float64Array,
): void {
  const high = filter.toReversed().map((tap, t) => (t % 2 ? -tap : tap));
  axes.forEach((axis, position) => {
    const size = corner[axis];
    const [pairs, coarse] = [size >> 1, (size + 1) >> 1];
    const back = first ? size - (shifts[position] % size) : 0;
    const [from, to] = [new Float64Array(size), new Float64Array(size)];
    const link = (coefficient: number, sample: number, weight: number) => {
      const place = (sample + back) % size;
      if (inverse) to[place] += weight * from[coefficient];
      else to[coefficient] += weight * from[place];
    };
    const transformLine = (start: number, stride: number) => {
      for (let j = 0; j < size; j++) from[j] = data[start + j * stride];
      to.fill(0);
      for (let k = 0; k < pairs; k++) {
        for (let t = 0; t < filter.length; t++) {
          link(k, (2 * k + t) % (2 * pairs), filter[t]);
          link(coarse + k, (2 * k + t) % (2 * pairs), high[t]);
        }
      }
      if (coarse > pairs) link(pairs, size - 1, 1);
      for (let j = 0; j < size; j++) data[start + j * stride] = to[j];
    };
    eachLine(shape, axis, transformLine, corner);
  });
}

/** `out` may be `x` itself. */
export function wavelet(plan: WaveletPlan, x: Float64Array, out: Float64Array): void {
  begin(plan, x, out).forEach((corner, level) => split(plan, corner, level === 0, false, out));
}

export function inverseWavelet(plan: WaveletPlan, x: Float64Array, out: Float64Array): void {
  const corners = begin(plan, x, out);
  for (let level = plan.levels - 1; level >= 0; level--)
    split(plan, corners[level], level === 0, true, out);
}
