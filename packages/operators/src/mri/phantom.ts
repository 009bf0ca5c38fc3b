/** The modified Shepp-Logan head of Toft (1996): level, half axes, centre, and tilt in degrees. */
const ELLIPSES = [
  [1, 0.69, 0.92, 0, 0, 0],
  [-0.8, 0.6624, 0.874, 0, -0.0184, 0],
  [-0.2, 0.11, 0.31, 0.22, 0, -18],
  [-0.2, 0.16, 0.41, -0.22, 0, 18],
  [0.1, 0.21, 0.25, 0, 0.35, 0],
  [0.1, 0.046, 0.046, 0, 0.1, 0],
  [0.1, 0.046, 0.046, 0, -0.1, 0],
  [0.1, 0.046, 0.023, -0.08, -0.605, 0],
  [0.1, 0.023, 0.023, 0, -0.606, 0],
  [0.1, 0.023, 0.046, 0.06, -0.605, 0],
];

/** What lies at ±1: the centres of the outermost pixels, or their outer edges. */
type Span = 'centres' | 'edges';

/** The coordinates of an axis's pixels, rising from −1 to 1. */
export function coordinates(length: number, span: Span = 'centres'): Float64Array {
  const scale = span === 'edges' ? length : Math.max(1, length - 1);
  return Float64Array.from({ length }, (_, k) => (2 * k - length + 1) / scale);
}

/**
 * The head as [rows, columns], top row first, with values from 0 to 1. As [slices, rows, columns],
 * each ellipse becomes an ellipsoid that is as deep as it is tall.
 */
export function phantom(shape: readonly number[], span: Span = 'centres'): Float64Array {
  const [slices, rows, columns] = [1, ...shape].slice(-3);
  const [depths, downs, rights] = [slices, rows, columns].map((n) => coordinates(n, span));
  const image = new Float64Array(slices * rows * columns);
  for (const [level, a, b, right, up, tilt] of ELLIPSES) {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f((tilt * Math.PI) / 180));
    let pixel = 0;
    for (const z of depths) {
      for (const down of downs) {
        const y = -down - up;
        for (let j = 0; j < columns; j++, pixel++) {
          const x = rights[j] - right;
          const u = (x * cos + y * sin) / a;
          const v = (y * cos - x * sin) / b;
          if (u * u + v * v + (z / b) ** 2 <= 1) image[pixel] += level;
        }
      }
    }
  }
  return image;
}
