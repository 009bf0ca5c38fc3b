import { vector } from './calls.fixture.js';

/** A maker of calls that end in x and a result of its size. */
const onEntries = (settings) => (random) => {
  const [width, count] = [1 + random.integer(2), random.integer(70)];
  const x = vector(random, width * count);
  return [width, ...settings(random, count), x, new Float64Array(x.length)];
};
const among = (random, values) => values[random.integer(values.length)];

export const calls = {
  magnitudes(random) {
    const [width, x] = onEntries(() => [])(random);
    return [width, x, new Float64Array(x.length / width)];
  },
  shrinkWeighted: onEntries((random, count) => [
    random.uniform(),
    vector(random, count).map((weight) => Math.max(0, weight)),
  ]),
  shrinkSmoothedLp: onEntries((random) => [
    among(random, [0.2, 0.5, 1]),
    random.uniform(),
    random.uniform(),
  ]),
  smoothedPowers: onEntries((random) => [
    among(random, [0.5, 0.75, -0.5, -0.6]),
    random.uniform(),
    1 + random.uniform(),
  ]),
};
