import { readArray } from '@proxfleet/formats';
import { expect } from 'vitest';
import { dot, relativeError } from '../support/lasso.js';

async function doses(file, x) {
  const { shape, values } = await readArray(file);
  return Array.from({ length: shape[0] }, (_, i) => dot(x, values.subarray(i * x.length)));
}

export default {
  async 'dose-plan.yaml'({ x }, { constraints }) {
    const [target, body, organ] = await Promise.all(
      constraints.slice(1).map(({ operator }) => doses(operator, x)),
    );
    expect(Math.min(...x)).toBeGreaterThan(-1e-3);
    expect(Math.min(...target)).toBeGreaterThan(60 - 1e-3);
    expect(Math.max(...body)).toBeLessThan(66 + 1e-3);
    expect(Math.max(...organ)).toBeLessThan(10 + 1e-3);
  },
  'optimal-control.yaml'({ x }) {
    const continuous = x.map((_, i) => Math.exp(-i / 1000) / (2 * Math.sinh(1)));
    expect(relativeError(x, continuous)).toBeLessThan(1e-3);
  },
  'linear-system.yaml': ({ x }) => expect(relativeError(x, [1, 2, 3])).toBeLessThan(1e-5),
};
