import { check, checkCount, checkLength } from './checks.js';

/** A banded matrix: `weights` has a row of 2·reach + 1 taps for each place, centred on the place. */
export interface Band {
  size: number;
  reach: number;
  /** All rows but the first and the last `edge` are equal. */
  edge: number;
  weights: Float64Array;
}

/** Some rows of an image, and equally many of the rows before and after them. */
export interface HaloedStrip {
  above: Float64Array;
  own: Float64Array;
  below: Float64Array;
}

/**
 * out = base + scale·(the strip, filtered down its columns and across its lines). A row is
 * `channels` lines, which wrap round. `down` has a place for each own row. `base` may be `out`.
 */
export function addSeparable(
  down: Band,
  across: Band,
  channels: number,
  { above, own, below }: HaloedStrip,
  scale: number,
  base: Float64Array | undefined,
  out: Float64Array,
): void {
  const width = across.size;
  const stride = channels * width;
  for (const { size, reach, edge, weights } of [down, across]) {
    checkCount('edge', edge, size);
    checkLength('weights', weights, size * (2 * reach + 1));
  }
  check(stride > 0, 'channels', 'is out of range');
  checkLength('own', own, down.size * stride);
  checkLength('below', below, above.length);
  check(above.length >= down.reach * stride, 'above', 'has the wrong length');
  checkLength('base', base, own.length);
  checkLength('out', out, own.length);

  const [downTaps, acrossTaps] = [2 * down.reach + 1, 2 * across.reach + 1];
  const padded = new Float64Array(width + 2 * across.reach);
  const first = (width - (across.reach % width)) % width;
  for (let at = 0; at < own.length; at += width) {
    padded.fill(0);
    for (let t = 0; t < downTaps; t++) {
      const weight = scale * down.weights[Math.floor(at / stride) * downTaps + t];
      if (weight === 0) continue;
      const place = at + (t - down.reach) * stride;
      const source = place < 0 ? above : place < own.length ? own : below;
      const start = place < 0 ? place + above.length : place - (source === own ? 0 : own.length);
      for (let k = 0; k < padded.length; k++)
        padded[k] += weight * source[start + ((first + k) % width)];
    }
    for (let j = 0; j < width; j++) {
      let sum = base ? base[at + j] : 0;
      for (let t = 0; t < acrossTaps; t++)
        sum += across.weights[j * acrossTaps + t] * padded[j + t];
      out[at + j] = sum;
    }
  }
}
