import { extremes, quantile, tileAt, type Tiles } from './tiles.js';

const REACH = 2;
/** An impulse lies this share of the range, and this many deviations, from its neighbours' median. */
const [LEAST_JUMP, DEVIATIONS] = [0.08, 4];
/** The upper quartile of N(0, 1), which is also the median of its size. */
const QUARTILE = 0.6745;

export interface Impulses {
  share: number;
  /** That of the Gaussian noise on the other pixels. */
  deviation: number;
  /** With the neighbours' median in place of each impulse. */
  mended: Tiles;
}

export function findImpulses(tiles: Tiles): Impulses {
  const { values } = tiles;
  const medians = localMedians(tiles);
  const distances = values.map((value, k) => Math.abs(value - medians[k]));
  // The lower distances are those of sound pixels even if half are impulses. This one is about 0.65σ.
  const roughDeviation = quantile(distances, 0.4) / 0.65;
  const limit = Math.max(LEAST_JUMP * rangeOf(medians), DEVIATIONS * roughDeviation);
  const struck = distances.map((distance) => Number(distance > limit));
  return {
    share: evenShare({ ...tiles, values: struck }),
    deviation: soundDeviation(tiles, struck),
    mended: { ...tiles, values: values.map((value, k) => (struck[k] ? medians[k] : value)) },
  };
}

/** Whether many pixels stand far above or below all eight neighbours, as no detail does. */
export function showsImpulses({ height, width, count, values }: Tiles): boolean {
  const limits = extremes(values);
  // Clipping makes pixels equal however noisy they were. For Gaussian noise the quantile is 0.36σ.
  const steps = values
    .subarray(1)
    .map((value, k) => Math.abs(value - values[k]))
    .filter((step, k) => step > 0 || !limits.includes(values[k]));
  const jump = Math.max(0.15 * rangeOf(values), 10 * quantile(steps, 0.2));
  const around = [1, width - 1, width, width + 1].flatMap((offset) => [offset, -offset]);
  let spikes = 0;
  for (let k = 0; k < values.length; k++) {
    const [row, column] = [Math.floor(k / width) % height, k % width];
    if (row === 0 || row === height - 1 || column === 0 || column === width - 1) continue;
    const side = Math.sign(values[k] - values[k + 1]);
    if (around.every((offset) => side * (values[k] - values[k + offset]) > jump)) spikes++;
  }
  return spikes > Math.max(2, 0.005 * count * (height - 2) * (width - 2));
}

function rangeOf(values: Float64Array): number {
  const sample = values.filter((_, k) => k % 7 === 0);
  return quantile(sample, 0.98) - quantile(sample, 0.02);
}

/** Edges and print stand out from a median too, but only in some tiles. So the calmer ones count. */
function evenShare(struck: Tiles): number {
  const size = struck.height * struck.width;
  const shares = Array.from(
    { length: struck.count },
    (_, k) => tileAt(struck, k).reduce((sum, one) => sum + one) / size,
  );
  const low = quantile(shares, 0.25);
  return low + QUARTILE * Math.sqrt((low * (1 - low)) / size);
}

/** From a − b − c + d over squares of four sound pixels, or runs of four in a thin image. */
function soundDeviation({ height, width, values }: Tiles, struck: Float64Array): number {
  const [size, thin] = [height * width, Math.min(height, width) === 1];
  const far = thin ? 2 : width;
  const sizes: number[] = [];
  for (let a = 0; a < values.length; a++) {
    const [b, c, d] = [a + 1, a + far, a + far + 1];
    const inTile = (a % size) + far + 1 < size && (thin || b % width > 0);
    if (inTile && struck[a] + struck[b] + struck[c] + struck[d] === 0)
      sizes.push(Math.abs(values[a] - values[b] - values[c] + values[d]) / 2);
  }
  return quantile(sizes, 0.5) / QUARTILE;
}

function localMedians(tiles: Tiles): Float64Array {
  const { height, width, values } = tiles;
  const sorted = new Float64Array((2 * REACH + 1) ** 2);
  return values.map((_, k) => {
    const [row, column] = [Math.floor(k / width) % height, k % width];
    let held = 0;
    for (let i = Math.max(-REACH, -row); i <= Math.min(REACH, height - 1 - row); i++) {
      for (let j = Math.max(-REACH, -column); j <= Math.min(REACH, width - 1 - column); j++) {
        const value = values[k + i * width + j];
        let place = held++;
        for (; place > 0 && sorted[place - 1] > value; place--) sorted[place] = sorted[place - 1];
        sorted[place] = value;
      }
    }
    return sorted[held >> 1];
  });
}
