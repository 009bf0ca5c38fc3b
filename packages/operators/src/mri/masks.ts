// Sampling patterns on centred k-space, as row-major arrays of zeros and ones.
import { boxPlaces } from './places.js';

type Plane = readonly [rows: number, columns: number];

/** Evenly turned lines through the centre, each with one sample for every row or every column. */
export function radialMask([rows, columns]: Plane, rays: number): Uint8Array {
  const mask = new Uint8Array(rows * columns);
  for (let ray = 0; ray < rays; ray++) {
    const angle = (Math.PI * ray) / rays;
    const [down, right] = [rows * Math.sin(angle), columns * Math.cos(angle)];
    const longer = Math.max(Math.abs(down), Math.abs(right));
    const reach = ((longer === Math.abs(right) ? columns : rows) - 1) >> 1;
    for (let k = -reach; k <= reach; k++) {
      const i = (rows >> 1) + Math.round((k * down) / longer);
      const j = (columns >> 1) + Math.round((k * right) / longer);
      if (i < rows && j < columns) mask[i * columns + j] = 1;
    }
  }
  return mask;
}

/** The cells in the order of their draws from the Lehmer generator with multiplier 16807. */
function visitingOrder(cells: number): Int32Array {
  let key = 1;
  const keys = new Float64Array(cells).map(() => (key = (16807 * key) % (2 ** 31 - 1)));
  return new Int32Array(cells).map((_, cell) => cell).sort((a, b) => keys[a] - keys[b]);
}

/**
 * Samples that keep `radius` apart at the centre and twice that at the middle of an edge, with a
 * full square of side `calibration` added at the centre.
 */
export function poissonDisc(
  [rows, columns]: Plane,
  radius: number,
  calibration: number,
  order = visitingOrder(rows * columns),
): Uint8Array {
  const mask = new Uint8Array(rows * columns);
  const crowded = (i: number, j: number, least: number) => {
    const reach = Math.floor(least);
    for (let p = Math.max(0, i - reach); p <= Math.min(rows - 1, i + reach); p++) {
      for (let q = Math.max(0, j - reach); q <= Math.min(columns - 1, j + reach); q++)
        if (mask[p * columns + q] && (p - i) ** 2 + (q - j) ** 2 < least * least) return true;
    }
    return false;
  };
  for (const cell of order) {
    const [i, j] = [Math.floor(cell / columns), cell % columns];
    const [down, right] = [(i - (rows >> 1)) / rows, (j - (columns >> 1)) / columns];
    const outward = 2 * Math.sqrt(down * down + right * right);
    if (!crowded(i, j, radius * (1 + outward))) mask[cell] = 1;
  }
  const centre = [Math.min(rows, calibration), Math.min(columns, calibration)];
  for (const cell of boxPlaces(centre, [rows, columns])) mask[cell] = 1;
  return mask;
}

const RADII = { least: 0.4, most: 25, halvings: 10 };

/** The Poisson disc that keeps about one sample in `acceleration`, found by bisection. */
export function poissonDiscMask(
  shape: Plane,
  acceleration: number,
  calibration: number,
): Uint8Array {
  const order = visitingOrder(shape[0] * shape[1]);
  let [dense, sparse] = [RADII.least, RADII.most];
  for (let halving = 0; halving < RADII.halvings; halving++) {
    const radius = Math.sqrt(dense * sparse);
    const kept = poissonDisc(shape, radius, calibration, order).reduce((sum, one) => sum + one, 0);
    if (kept * acceleration >= order.length) dense = radius;
    else sparse = radius;
  }
  return poissonDisc(shape, dense, calibration, order);
}
