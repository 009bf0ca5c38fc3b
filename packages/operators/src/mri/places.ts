export const entriesIn = (shape: readonly number[]): number =>
  shape.reduce((product, size) => product * size, 1);

/** Those of a row-major array. */
export const stridesOf = (shape: readonly number[]): number[] =>
  shape.map((_, axis) => entriesIn(shape.slice(axis + 1)));

/** Where the entries of a strided view lie, in the view's row-major order. */
export function placesOf(
  shape: readonly number[],
  strides: readonly number[],
  first = 0,
): Int32Array {
  const places = new Int32Array(entriesIn(shape)).fill(first, 0, 1);
  let filled = 1;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const end = filled * shape[axis];
    for (let k = filled; k < end; k++) places[k] = places[k - filled] + strides[axis];
    filled = end;
  }
  return places;
}

/** The places of a box in a row-major array. By default it is centred: the ⌊size/2⌋ of both meet. */
export function boxPlaces(
  box: readonly number[],
  shape: readonly number[],
  corner: readonly number[] = shape.map((size, axis) => (size >> 1) - (box[axis] >> 1)),
): Int32Array {
  const strides = stridesOf(shape);
  const first = corner.reduce((sum, index, axis) => sum + index * strides[axis], 0);
  return placesOf(box, strides, first);
}

/** A row-major array whose entries join one term for each axis, which depends on the index there. */
export function separable(
  shape: readonly number[],
  join: 'sum' | 'product',
  term: (index: number, size: number, axis: number) => number,
): Float64Array {
  let array = Float64Array.of(join === 'sum' ? 0 : 1);
  shape.forEach((size, axis) => {
    const terms = Float64Array.from({ length: size }, (_, index) => term(index, size, axis));
    const longer = new Float64Array(array.length * size);
    for (let k = 0, at = 0; k < array.length; k++) {
      for (let index = 0; index < size; index++)
        longer[at++] = join === 'sum' ? array[k] + terms[index] : array[k] * terms[index];
    }
    array = longer;
  });
  return array;
}

/** Copies the complex entries at `places` into `out`. */
export function pickPairs(places: Int32Array, whole: Float64Array, out: Float64Array): void {
  for (let k = 0; k < places.length; k++) {
    out[2 * k] = whole[2 * places[k]];
    out[2 * k + 1] = whole[2 * places[k] + 1];
  }
}

/** The reverse of `pickPairs`. The other entries of `whole` stay as they are. */
export function placePairs(places: Int32Array, part: Float64Array, whole: Float64Array): void {
  for (let k = 0; k < places.length; k++) {
    whole[2 * places[k]] = part[2 * k];
    whole[2 * places[k] + 1] = part[2 * k + 1];
  }
}

export function asComplex(real: Float64Array): Float64Array {
  const pairs = new Float64Array(2 * real.length);
  for (let k = 0; k < real.length; k++) pairs[2 * k] = real[k];
  return pairs;
}

export function realPart(pairs: Float64Array, factor = 1): Float64Array {
  return new Float64Array(pairs.length / 2).map((_, k) => factor * pairs[2 * k]);
}
