import { phantom } from '@proxfleet/operators/internal';
import { expect } from 'vitest';
import { magnitudes } from '../../tools/bench/mri/images.js';
import { relativeError } from '../support/lasso.js';

export default {
  'mri.yaml': (result) =>
    expect(relativeError(magnitudes(result.x, result.complex), phantom([256, 256]))).toBeLessThan(
      0.05,
    ),
};
