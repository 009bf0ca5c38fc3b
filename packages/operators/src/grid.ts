import { ProxfleetError } from '@proxfleet/core';

/** The entries of an image with this shape, which must have one to three axes. */
export function pixelsOf(shape: readonly number[]): number {
  const pixels = shape.reduce((product, size) => product * size, 1);
  const sized = shape.every((size) => Number.isInteger(size) && size > 0);
  if (shape.length >= 1 && shape.length <= 3 && sized && pixels < 2 ** 29) return pixels;
  const rule = 'one to three positive whole numbers whose product is below 2²⁹';
  throw new ProxfleetError('input', `The shape [${shape.join(', ')}] must be ${rule}.`);
}
