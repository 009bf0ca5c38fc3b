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

/** The head at the pixel centres of a square image, top row first, with values from 0 to 1. */
export function phantom(side) {
  return Float64Array.from({ length: side * side }, (_, pixel) => {
    const x = (2 * (pixel % side) + 1) / side - 1;
    const y = 1 - (2 * Math.floor(pixel / side) + 1) / side;
    return ELLIPSES.reduce((sum, [level, a, b, right, up, tilt]) => {
      const [cos, sin] = [Math.cos, Math.sin].map((f) => f((tilt * Math.PI) / 180));
      const [u, v] = [(x - right) * cos + (y - up) * sin, (y - up) * cos - (x - right) * sin];
      return (u / a) ** 2 + (v / b) ** 2 <= 1 ? sum + level : sum;
    }, 0);
  });
}
