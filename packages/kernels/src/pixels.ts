import { check, checkLength } from './checks.js';

export { applyInverseFactor, inverseFactor } from './inverse-factor.js';

/** A field is `planes` images end to end, whose rows are `channels` lines. A pixel spans both. */
export interface FieldLayout {
  planes: number;
  channels: number;
  width: number;
}

/** Calls `use` for each row with its pixels' squared lengths, and where each of its lines starts. */
function eachRow(
  { planes, channels, width }: FieldLayout,
  field: Float64Array,
  use: (squares: Float64Array, starts: number[]) => void,
): void {
  const row = planes * channels * width;
  check(row > 0 && field.length % row === 0, 'field', 'has the wrong length');
  const [plane, squares] = [field.length / planes, new Float64Array(width)];
  for (let at = 0; at < plane; at += channels * width) {
    const starts = Array.from(
      { length: planes * channels },
      (_, k) => Math.floor(k / channels) * plane + at + (k % channels) * width,
    );
    squares.fill(0);
    for (const start of starts) for (let j = 0; j < width; j++) squares[j] += field[start + j] ** 2;
    use(squares, starts);
  }
}

/** The sum of the pixels' Euclidean lengths. */
export function pixelLengths(layout: FieldLayout, field: Float64Array): number {
  let sum = 0;
  eachRow(layout, field, (squares) => squares.forEach((square) => (sum += Math.sqrt(square))));
  return sum;
}

/** Shortens each pixel that is longer than `radius` to that length, in place. */
export function limitPixels(layout: FieldLayout, field: Float64Array, radius: number): void {
  eachRow(layout, field, (squares, starts) =>
    squares.forEach((square, j) => {
      const length = Math.sqrt(square);
      if (length > radius) for (const start of starts) field[start + j] *= radius / length;
    }),
  );
}

/** Σ weights[i]·|x[i]|; without weights, ‖x‖₁. */
export function weightedAbsolute(x: Float64Array, weights?: Float64Array): number {
  checkLength('weights', weights, x.length);
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += Math.abs(x[i]) * (weights ? weights[i] : 1);
  return sum;
}
