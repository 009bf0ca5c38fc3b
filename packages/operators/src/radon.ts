import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels/internal';
import { cropped } from './block.js';
import { pixelsOf } from './grid.js';
import type { Operator } from './operator.js';

/**
 * Parallel-beam projections of a row-major image, one after another. With x to the right and y up
 * from the image's centre, a pixel falls at x·cos θ + y·sin θ and is shared linearly between its two
 * nearest unit bins. `angles` are in radians; by default the bins, an odd number, span the diagonal.
 */
export function radon(
  shape: readonly number[],
  angles: ArrayLike<number>,
  bins = 2 * Math.ceil(Math.hypot(...shape) / 2) + 1,
): Operator {
  pixelsOf(shape);
  if (shape.length !== 2 || !Number.isInteger(bins) || bins < 1 || bins * angles.length >= 2 ** 31)
    throw new ProxfleetError(
      'input',
      'A Radon transform needs two axes, and 1 to 2³¹ bins in all.',
    );
  const [height, width] = shape;
  const views = Array.from(angles).flatMap((angle) => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return [(bins - 1 - (width - 1) * cos + (height - 1) * sin) / 2, -sin, cos];
  });
  return projections(height, { width, bins, views: Float64Array.from(views) });
}

function projections(height: number, beams: Parameters<typeof kernels.radon>[0]): Operator {
  const { width, bins, views } = beams;
  return {
    rows: (views.length / 3) * bins,
    columns: height * width,
    work: (views.length / 3) * 2 * height * width,
    apply: (x, out) => kernels.radon(beams, x, out),
    applyAdjoint: (y, out) => kernels.radonAdjoint(beams, out, y),
    rowBlock(from, to) {
      const [first, end] = [Math.floor(from / bins), Math.ceil(to / bins)];
      const some = projections(height, { ...beams, views: views.subarray(3 * first, 3 * end) });
      return cropped(some, 'rows', from - first * bins, to - first * bins);
    },
    columnBlock(from, to) {
      const [first, end] = [Math.floor(from / width), Math.ceil(to / width)];
      const moved = views.map((value, k) => (k % 3 === 0 ? value + first * views[k + 1] : value));
      const strip = projections(end - first, { ...beams, views: moved });
      return cropped(strip, 'columns', from - first * width, to - first * width);
    },
  };
}
