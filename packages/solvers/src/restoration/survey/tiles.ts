import type { ImageShape } from '@proxfleet/operators/internal';

/** A whole image, row by row, with a line for each channel in a row. */
export interface WholeImage extends ImageShape {
  values: Float64Array;
}

/** Small rectangles from single channels, end to end. */
export interface Tiles {
  height: number;
  width: number;
  count: number;
  values: Float64Array;
}

/** Up to about `most` squares, spread evenly and overlapping by at most half. A thin image gives thin ones. */
export function sampleTiles(image: WholeImage, side: number, most: number): Tiles {
  const height = Math.min(image.height, Math.max(side, Math.floor(side ** 2 / image.width)));
  const width = Math.min(image.width, Math.max(side, Math.floor(side ** 2 / image.height)));
  const [down, across] = [
    Math.floor((2 * image.height) / height) - 1,
    Math.floor((2 * image.width) / width) - 1,
  ];
  const places = down * across * image.channels;
  const count = Math.min(most, places);
  const values = new Float64Array(count * height * width);
  for (let k = 0; k < count; k++) {
    // An irrational jitter keeps the samples from lining up in a few columns or one channel.
    const place = Math.floor(((k + ((k * Math.SQRT2) % 1)) * places) / count);
    const [tile, channel] = [Math.floor(place / image.channels), place % image.channels];
    const top = (Math.floor(tile / across) * height) >> 1;
    const left = ((tile % across) * width) >> 1;
    for (let i = 0; i < height; i++) {
      const start = ((top + i) * image.channels + channel) * image.width + left;
      for (let j = 0; j < width; j++)
        values[(k * height + i) * width + j] = image.values[start + j];
    }
  }
  return { height, width, count, values };
}

export function tileAt({ height, width, values }: Tiles, k: number): Float64Array {
  return values.subarray(k * height * width, (k + 1) * height * width);
}

/** The value below which this share of them lies; 0 if there are none. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))] ?? 0;
}

export function extremes(values: Float64Array): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    low = Math.min(low, values[k]);
    high = Math.max(high, values[k]);
  }
  return [low, high];
}
