import { vector } from './calls.fixture.js';

const sizes = (random) => ({
  rows: random.integer(7),
  channels: 1 + random.integer(3),
  width: 1 + random.integer(random.uniform() < 0.5 ? 6 : 60),
});

function band(random, size) {
  const [reach, edge] = [random.integer(4), random.integer(Math.min(size, 4) + 1)];
  const draw = () => [...vector(random, 2 * reach + 1)].map((tap) => (tap < -0.5 ? 0 : tap));
  const middle = draw();
  const rows = Array.from({ length: size }, (_, k) =>
    k < edge || k >= size - edge ? draw() : middle,
  );
  return { size, reach, edge, weights: Float64Array.from(rows.flat()) };
}

function field(random) {
  const [{ rows, channels, width }, planes] = [sizes(random), 1 + random.integer(4)];
  return [{ planes, channels, width }, vector(random, planes * rows * channels * width)];
}

function pattern(random) {
  const [{ rows, channels, width }, order] = [sizes(random), random.integer(3)];
  const [pixels, size] = [rows * channels * width, 2 * order * (order + 1) + 1];
  return { layout: { order, channels, width }, pixels, factor: vector(random, pixels * size) };
}

export const calls = {
  addSeparable(random) {
    const { rows, channels, width } = sizes(random);
    const [down, across] = [band(random, rows), band(random, width)];
    const depth = down.reach + random.integer(2);
    const [above, below, own, base, out] = [depth, depth, rows, rows, rows].map((count) =>
      vector(random, count * channels * width),
    );
    const start = [undefined, base, out][random.integer(3)];
    return [down, across, channels, { above, own, below }, random.normal(), start, out];
  },
  pixelLengths: field,
  limitPixels: (random) => [...field(random), random.integer(4)],
  weightedAbsolute(random) {
    const x = vector(random, random.integer(70));
    return [x, random.uniform() < 0.5 ? vector(random, x.length) : undefined];
  },
  inverseFactor(random) {
    const { layout, pixels, factor } = pattern(random);
    const bands = (layout.order + 1) * (4 * layout.order + 1);
    const diagonal = (k) => Math.floor(k / layout.width) % bands === 2 * layout.order;
    const entries = vector(random, pixels * bands).map((it, k) => it + (diagonal(k) ? 20 : 0));
    return [layout, entries, factor];
  },
  applyInverseFactor(random) {
    const { layout, pixels, factor } = pattern(random);
    return [layout, vector(random, pixels), factor, vector(random, pixels)];
  },
};
