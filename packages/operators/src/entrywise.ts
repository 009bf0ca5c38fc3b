import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels/internal';
import { withComplexForm } from './complex.js';
import type { Operator } from './operator.js';

export function identity(size: number): Operator {
  const copy = (x: Float64Array, out: Float64Array) => out.set(x);
  return {
    rows: size,
    columns: size,
    normBound: 1,
    rowGram: 1,
    work: size,
    structure: { type: 'identity' },
    apply: copy,
    applyAdjoint: copy,
  };
}

export function diagonal(values: Float64Array): Operator {
  const multiply = (x: Float64Array, out: Float64Array) => kernels.multiply(values, x, out);
  return {
    rows: values.length,
    columns: values.length,
    normBound: values.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
    work: values.length,
    apply: multiply,
    applyAdjoint: multiply,
  };
}

/** Picks the entries `indices`, which count from 0 and may repeat, of a vector of `size`. */
export function restriction(size: number, indices: ArrayLike<number>): Operator {
  const places = Int32Array.from(indices, (index, k) => {
    if (Number.isInteger(index) && index >= 0 && index < size) return index;
    const message = `indices[${k}] is ${index}, but must be a whole number from 0 to ${size - 1}.`;
    throw new ProxfleetError('input', message);
  });
  return picking(size, places);
}

/** A restriction in which the place −1 gives zero. */
export function picking(size: number, places: Int32Array): Operator {
  const counts = new Uint32Array(size);
  let most = 0;
  for (const place of places) if (place >= 0) most = Math.max(most, ++counts[place]);
  const real: Operator = {
    rows: places.length,
    columns: size,
    normBound: Math.sqrt(most),
    rowGram: most === 1 && !places.includes(-1) ? 1 : undefined,
    work: places.length,
    apply: (x, out) => kernels.gather(places, x, out),
    applyAdjoint: (y, out) => kernels.scatter(places, out, y),
  };
  return withComplexForm(real, () => {
    const pairs = new Int32Array(2 * places.length).map((_, k) =>
      places[k >> 1] < 0 ? -1 : 2 * places[k >> 1] + (k & 1),
    );
    return { ...picking(2 * size, pairs), rows: places.length, columns: size, complex: true };
  });
}
