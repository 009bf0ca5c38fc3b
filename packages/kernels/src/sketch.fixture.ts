import { randomLines, vector } from './calls.fixture.js';

export const calls = {
  sketchLines(random) {
    const lines = randomLines(random, undefined, undefined, false);
    return [lines, new Int8Array(lines.count * lines.length), new Float64Array(lines.count)];
  },
  dotSketch(random) {
    const [count, length] = [random.integer(9), random.integer(1500)];
    const codes = Int8Array.from({ length: count * length }, () => random.integer(255) - 127);
    return [vector(random, count), vector(random, length), codes, new Float64Array(count)];
  },
};
