import { expect } from 'vitest';
import { nonzeros, relativeError, spikes } from '../support/lasso.js';

export default {
  'basis-pursuit.yaml': ({ x }) => {
    expect(relativeError(x, spikes(64, { 7: 3, 30: -2, 51: 1 }))).toBeLessThan(1e-5);
    expect(nonzeros(x)).toBe(3);
  },
};
