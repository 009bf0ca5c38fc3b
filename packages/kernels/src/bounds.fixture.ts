import { randomLines, vector } from './calls.fixture.js';

export const calls = {
  excessAlong(random) {
    const length = random.integer(70);
    const lower = vector(random, random.uniform() < 0.3 ? 1 : length);
    const upper = lower.map((bound) => (bound > 1 ? Infinity : bound + random.uniform()));
    const [weights, z, h, out] = [0, 1, 2, 3].map(() => vector(random, length));
    // The comparison subtracts every array from its twin, which infinite bounds would spoil.
    const intervals = Object.create({ lower, upper, weights });
    return [intervals, z, random.normal(), h, out, vector(random, 2)];
  },
  dotSquares(random) {
    const lines = randomLines(random);
    return [lines, vector(random, lines.length), vector(random, lines.count)];
  },
  addSquares(random) {
    const lines = randomLines(random);
    return [lines, vector(random, lines.count), vector(random, lines.length)];
  },
  solveLower(random) {
    const size = random.integer(30);
    const steps = vector(random, size).map((step) => step / 5);
    return [randomLines(random, size, size), random.uniform() < 0.5, steps, vector(random, size)];
  },
};
