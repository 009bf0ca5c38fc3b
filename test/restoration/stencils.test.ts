import { Random } from '@proxfleet/core/internal';
import {
  blurMap,
  blurPower,
  blurStencil,
  differenceStencil,
  SpectralFilter,
} from '@proxfleet/operators/internal';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dot } from '../support/lasso.js';
import { whole } from './in-process.js';

const side = (most) => fc.integer({ min: 1, max: most });
const cases = fc
  .record({
    shape: fc.tuple(side(9), side(20), side(3)),
    kernelShape: fc.oneof(fc.tuple(side(6), side(6)), fc.constant([14, 13])),
    boundary: fc.constantFrom('reflect', 'periodic'),
    form: fc.constantFrom('any', 'separable', 'symmetric'),
    seed: side(2 ** 30),
  })
  .map(({ shape, kernelShape: [height, width], boundary, form, seed }) => {
    const random = new Random(seed);
    const draw = (length) => Float64Array.from({ length }, () => random.normal());
    const taps = draw(height * width + width);
    const entry = {
      any: (i, j) => taps[i * width + j],
      separable: (i, j) => taps[i] * taps[height + j],
      symmetric: (i, j) => taps[Math.min(i, height - 1 - i) * width + Math.min(j, width - 1 - j)],
    }[form];
    const values = draw(height * width).map((_, k) => entry(Math.floor(k / width), k % width));
    const strips = whole(...shape);
    const exact = boundary === 'periodic' || (form === 'symmetric' && (height * width) % 2 === 1);
    return { strips, kernel: { height, width, values }, boundary, draw, exact };
  });

/** The definition: SciPy's `ndimage.convolve`, with the mode `reflect` or `wrap`. */
function convolved(x, { height, width, channels }, kernel, boundary) {
  const fold = (index, size) => {
    const place = (index + 100 * size) % (boundary === 'periodic' ? size : 2 * size);
    return place < size ? place : 2 * size - 1 - place;
  };
  return x.map((_, k) =>
    kernel.values.reduce((sum, weight, t) => {
      const down = (kernel.height >> 1) - Math.floor(t / kernel.width);
      const row = fold(Math.floor(k / (width * channels)) + down, height);
      const column = fold((k % width) + (kernel.width >> 1) - (t % kernel.width), width);
      return (
        sum + weight * x[(row * channels + (Math.floor(k / width) % channels)) * width + column]
      );
    }, 0),
  );
}

it('blurs by the definition, with any kernel on any image', () => {
  const check = ({ strips, kernel, boundary, draw }) => {
    const [x, out] = [draw(strips.space.length), strips.space.zeros()];
    const expected = convolved(x, strips.shape, kernel, boundary);
    for (const build of [blurStencil, blurMap]) {
      build(strips, kernel, boundary).apply(x, out);
      expect(out.every((value, k) => Math.abs(value - expected[k]) < 1e-10)).toBe(true);
    }
  };
  fc.assert(fc.property(cases, check), { numRuns: 60 });
});

it('has exact adjoints', () => {
  const check = ({ strips, kernel, boundary, draw }) => {
    const maps = [1, 2].map((order) => differenceStencil(strips, order));
    for (const map of [...maps, blurMap(strips, kernel, boundary)]) {
      const [n, m] = [strips.space.length, (map.range ?? strips.space).length];
      const [x, y, image, back] = [n, m, m, n].map(draw);
      map.apply(x, image);
      map.applyAdjoint(y, back);
      expect(dot(image, y)).toBeCloseTo(dot(x, back), 8);
    }
  };
  fc.assert(fc.property(cases, check), { numRuns: 60 });
});

it('bounds ‖Hx‖² by a spectral filter, exactly where the transform diagonalises H', () => {
  const check = ({ strips, kernel, boundary, draw, exact }) => {
    const x = draw(strips.space.length);
    const [filter, filtered] = [new SpectralFilter(strips, boundary), x.slice()];
    filter.apply(blurPower(kernel, filter), filtered);
    const blurred = convolved(x, strips.shape, kernel, boundary);
    const excess = dot(x, filtered) - dot(blurred, blurred);
    expect(exact ? -Math.abs(excess) : excess).toBeGreaterThan(-1e-7);
  };
  fc.assert(fc.property(cases, check), { numRuns: 60 });
});
