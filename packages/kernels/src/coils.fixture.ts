import { vector } from './calls.fixture.js';
import { complexProducts } from './hermitian.js';

/** A maker of arguments from the pixels of an image and the numbers of a few images. */
const onImages = (make) => (random) => {
  const pixels = 1 + random.integer(40);
  const fill = (length) => vector(random, length);
  return make(fill, pixels, 2 * pixels * random.integer(4));
};

function cycles(random) {
  const period = 1 + random.integer(30);
  const length = period * random.integer(4);
  return [period, random.integer(period + 1), vector(random, length), vector(random, length)];
}

function footprints(random) {
  const shape = Int32Array.from({ length: 1 + random.integer(3) }, () => 1 + random.integer(7));
  const [count, width] = [random.integer(6), 1 + random.integer(5)];
  const starts = new Int32Array(count * shape.length).map((_, k) =>
    random.integer(shape[k % shape.length]),
  );
  const plan = { shape, width, starts, weights: vector(random, starts.length * width) };
  return [plan, vector(random, 2 * count), vector(random, 2 * shape.reduce((a, b) => a * b))];
}

export const calls = {
  spreadCoils: onImages((fill, pixels, all) => [fill(all), fill(2 * pixels), fill(all)]),
  gatherCoils: onImages((fill, pixels, all) => [fill(all), fill(all), fill(2 * pixels)]),
  weighImages: onImages((fill, pixels, all) => [fill(pixels), fill(all)]),
  imagePower: onImages((fill, pixels, all) => [fill(all), fill(pixels)]),
  shrinkingFactors: onImages((fill, pixels, all) => [
    all > 0 ? 0.5 : 0,
    fill(pixels).map((value) => Math.max(0, value)),
  ]),
  cutWeighted: onImages((fill, pixels) => [
    0.7,
    0.5,
    fill(pixels).map(Math.abs),
    fill(2 * pixels).map((value) => Math.max(0, value)),
  ]),
  cyclicDifference: cycles,
  addCyclicAdjoint: cycles,
  spreadSamples: footprints,
  interpolateSamples: footprints,
  complexProducts(random) {
    const [rows, inner, columns] = [
      1 + random.integer(5),
      random.integer(6),
      1 + random.integer(40),
    ];
    const count = random.integer(3);
    const sizes = [rows * inner, inner * columns, rows * columns];
    const shape = { rows, inner, columns, adjoint: random.uniform() < 0.5 };
    return [shape, ...sizes.map((size) => vector(random, 2 * count * size))];
  },
  invertShifted(random) {
    const size = 1 + random.integer(11);
    const roots = vector(random, 2 * size * size * random.integer(4));
    const matrices = new Float64Array(roots.length);
    complexProducts(
      { rows: size, inner: size, columns: size, adjoint: true },
      roots,
      roots,
      matrices,
    );
    return [size, 2, random.uniform() < 0.7 ? 3 : -0.1, matrices];
  },
};
