import { pngBytes } from '@proxfleet/formats/internal';
import { placesOf, stridesOf } from '@proxfleet/operators/internal';

/**
 * A row-major image of magnitudes, from black at zero to white at the greatest that is shown. Of a
 * volume, the three cuts through its centre stand side by side.
 */
export function magnitudePicture(magnitudes: Float64Array, shape: number[]): Uint8Array {
  const strides = stridesOf(shape);
  const cut = (axis: number) => {
    const sides = shape.toSpliced(axis, 1);
    const places = placesOf(sides, strides.toSpliced(axis, 1), (shape[axis] >> 1) * strides[axis]);
    return { sides, values: Float64Array.from(places, (place) => magnitudes[place]) };
  };
  const panels = shape.length === 2 ? [{ sides: shape, values: magnitudes }] : [0, 1, 2].map(cut);
  const height = Math.max(...panels.map(({ sides }) => sides[0]));
  const width = panels.reduce((sum, { sides }) => sum + sides[1], 0);
  let white = Number.MIN_VALUE;
  for (const { values } of panels)
    for (let k = 0; k < values.length; k++) white = Math.max(white, values[k]);
  const pixels = new Uint8Array(height * width);
  let left = 0;
  for (const { sides, values } of panels) {
    const places = placesOf(sides, [width, 1], left + width * ((height - sides[0]) >> 1));
    for (let k = 0; k < places.length; k++)
      pixels[places[k]] = Math.round((255 * values[k]) / white);
    left += sides[1];
  }
  return pngBytes({ height, width, pixels });
}
