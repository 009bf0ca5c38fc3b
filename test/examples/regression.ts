import { expect } from 'vitest';
import { volume } from '../../tools/bench/regression/volume.js';
import { relativeError } from '../support/lasso.js';

export default {
  'volume.yaml'({ x, method }) {
    expect(method).toBe('nonnegative-ipm');
    expect(relativeError(x, volume(32, 4).truth)).toBeLessThan(1e-3);
  },
};
