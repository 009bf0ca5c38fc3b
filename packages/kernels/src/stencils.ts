import { check, checked, checkLength } from './checks.js';

export { addSeparable } from './separable.js';

/** Checks the lengths, and visits each difference that is not fixed at zero. */
function eachDifference(
  shape: Int32Array,
  image: Float64Array,
  field: Float64Array,
  visit: (at: number, pixel: number, neighbour: number) => void,
): void {
  const axes = shape.length;
  check(axes >= 1 && axes <= 3 && shape.every((size) => size > 0), 'shape', 'is out of range');
  const pixels = shape.reduce((product, size) => product * size, 1);
  checkLength('image', image, pixels);
  const whole = field.length % ((axes * pixels) / shape[0]) === 0;
  check(whole && field.length <= axes * pixels, 'field', 'has the wrong length');
  for (let axis = axes - 1, stride = 1; axis >= 0; stride *= shape[axis--]) {
    for (let pixel = 0; pixel < field.length / axes; pixel++) {
      if (Math.floor(pixel / stride) % shape[axis] < shape[axis] - 1)
        visit(pixel * axes + axis, pixel, pixel + stride);
    }
  }
}

/**
 * Forward differences of a row-major image, with a pixel's differences side by side and a zero
 * last difference. `field` may end after any slab of the first axis.
 */
export function differences(shape: Int32Array, image: Float64Array, field: Float64Array): void {
  eachDifference(shape, image, field.fill(0), (at, pixel, neighbour) => {
    field[at] = image[neighbour] - image[pixel];
  });
}

export function differencesAdjoint(
  shape: Int32Array,
  image: Float64Array,
  field: Float64Array,
): void {
  eachDifference(shape, image.fill(0), field, (at, pixel, neighbour) => {
    image[neighbour] += field[at];
    image[pixel] -= field[at];
  });
}

/** out[i] = Σ weights[k]·x[i + shifts[k]], where x is zero beyond its ends. */
export function sumShifts(
  shifts: Int32Array,
  weights: Float64Array,
  x: Float64Array,
  out: Float64Array,
): void {
  checkLength('weights', weights, shifts.length);
  out.fill(0);
  shifts.forEach((shift, k) => {
    const end = Math.min(out.length, x.length - shift);
    for (let i = Math.max(0, -shift); i < end; i++) out[i] += weights[k] * x[i + shift];
  });
}

/** part[k] = whole[places[k]], and 0 for the place −1. */
export function gather(places: Int32Array, whole: Float64Array, part: Float64Array): void {
  checkLength('part', part, places.length);
  for (let k = 0; k < places.length; k++)
    part[k] = places[k] === -1 ? 0 : whole[checked(places[k], whole.length)];
}

/** The adjoint of `gather`; it overwrites `whole`. */
export function scatter(places: Int32Array, whole: Float64Array, part: Float64Array): void {
  checkLength('part', part, places.length);
  whole.fill(0);
  for (let k = 0; k < places.length; k++)
    if (places[k] !== -1) whole[checked(places[k], whole.length)] += part[k];
}
