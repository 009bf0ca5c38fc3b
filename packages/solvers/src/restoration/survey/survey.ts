// What a sample of tiles tells of an image's noise. Every figure scales with the image's units.
import { bandsOf, type Bands } from './bands.js';
import { findImpulses, showsImpulses } from './impulses.js';
import { extremes, quantile, sampleTiles, tileAt, type Tiles, type WholeImage } from './tiles.js';

const SIDE = 8;
const [TILES, TILES_WITH_IMPULSES] = [4096, 512];
/** The noise is measured on this share of the tiles, the flattest, but on at least so many. */
const [FLATTEST, FEWEST] = [0.1, 16];
/** If fewer tiles than this share are free of clipping, the least clipped stand in for them. */
const LEAST_CLIPPED = 0.15;

export interface Survey {
  /** The standard deviation of the Gaussian noise, rounding to grey levels included. */
  deviation: number;
  /** The share of the pixels that are impulses. */
  impulses: number;
  /** The tiles' mean amplitude at low frequencies, noise included. */
  coarse: number;
  /** The lower quartile of their amplitudes at middle frequencies, noise included. */
  calm: number;
}

export function hasImpulses(image: WholeImage): boolean {
  return showsImpulses(sampleTiles(image, SIDE, TILES_WITH_IMPULSES));
}

export function surveyImage(image: WholeImage, withImpulses: boolean): Survey {
  const tiles = sampleTiles(image, SIDE, withImpulses ? TILES_WITH_IMPULSES : TILES);
  const found = withImpulses ? findImpulses(tiles) : undefined;
  const bands = bandsOf(found?.mended ?? tiles);
  const deviation = found?.deviation ?? flatDeviation(tiles, bands);
  return {
    deviation: Math.max(deviation, greyLevel(tiles.values) / Math.sqrt(12)),
    impulses: found?.share ?? 0,
    coarse: bands.reduce((sum, { coarse }) => sum + Math.sqrt(coarse), 0) / bands.length,
    calm: quantile(
      bands.map(({ middle }) => Math.sqrt(middle)),
      0.25,
    ),
  };
}

/**
 * The fine band of the tiles whose other bands are weakest. White noise is independent from band to
 * band, so the choice leaves out texture without favouring tiles where the noise happens to be low.
 */
function flatDeviation(tiles: Tiles, bands: Bands[]): number {
  const [low, high] = extremes(tiles.values);
  // Noise that was cut off at black or white looks weaker than it is, and a blank margin has none.
  const flaws = bands.map((_, k) => {
    const tile = tileAt(tiles, k);
    if (tile.every((value) => value === tile[0])) return Infinity;
    return tile.reduce((count, value) => count + Number(value === low || value === high), 0);
  });
  const allowed = quantile(flaws.filter(Number.isFinite), LEAST_CLIPPED);
  const texture = ({ coarse, middle }: Bands) => coarse + 4 * middle;
  const flattest = bands
    .filter((_, k) => flaws[k] <= allowed)
    .toSorted((a, b) => texture(a) - texture(b))
    .filter((_, k, all) => k < Math.max(FEWEST, FLATTEST * all.length));
  const variances = flattest.map(({ fine }) => fine);
  return Math.sqrt(quantile(variances, 0.5));
}

/** The step to which the values were rounded, or a negligible one if they were not. */
function greyLevel(values: Float64Array): number {
  const sorted = values.filter((_, k) => k % Math.ceil(values.length / 16384) === 0).sort();
  const gaps = sorted.map((value, k) => (k > 0 ? value - sorted[k - 1] : 0)).filter(Boolean);
  // A drawing with a few levels was not rounded to them.
  return gaps.length < 16 ? 0 : quantile(gaps, 0);
}
