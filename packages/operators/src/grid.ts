import { ProxfleetError } from '@proxfleet/core';

/** The entries of an image with this shape, which must have one to three axes. */
export function pixelsOf(shape: readonly number[]): number {
  const pixels = shape.reduce((product, size) => product * size, 1);
  const sized = shape.every((size) => Number.isInteger(size) && size > 0);
  if (shape.length >= 1 && shape.length <= 3 && sized && pixels < 2 ** 29) return pixels;
  const rule = 'one to three positive whole numbers whose product is below 2²⁹';
  throw new ProxfleetError('input', `The shape [${shape.join(', ')}] must be ${rule}.`);
}

/** An array that is transformed along some of its axes, in the form that the kernels take. */
export interface Grid {
  shape: Int32Array;
  axes: Int32Array;
  entries: number;
}

/** Without `axes`, all. The others make a batch, such as of coils, which may be empty. */
export function gridOf(
  shape: readonly number[],
  axes: readonly number[] = [...shape.keys()],
): Grid {
  if (!axes.every((axis, k) => axis in shape && axes.indexOf(axis) === k)) {
    const rule = `distinct axes of the shape [${shape.join(', ')}], counting from 0`;
    throw new ProxfleetError('input', `The axes [${axes.join(', ')}] must be ${rule}.`);
  }
  pixelsOf(axes.map((axis) => shape[axis]));
  const entries = shape.reduce((product, size) => product * size, 1);
  if (entries >= 2 ** 30)
    throw new ProxfleetError('input', `The shape [${shape.join(', ')}] has 2³⁰ entries or more.`);
  return { shape: Int32Array.from(shape), axes: Int32Array.from(axes), entries };
}

/** What the orthonormal transforms have in common. */
export function unitary(entries: number, work: number) {
  return { rows: entries, columns: entries, normBound: 1, rowGram: 1, work };
}
