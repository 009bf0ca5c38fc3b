import { vector } from './calls.fixture.js';

export const calls = {
  excess: (random) => [vector(random, random.integer(90)), random.normal(), new Float64Array(4)],
};
