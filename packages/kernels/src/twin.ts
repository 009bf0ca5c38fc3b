import * as vectors from './vectors.js';

/** Every kernel in plain TypeScript: the fallback without a compiler, and the reference in tests. */
export const twin = {
  ...vectors,
};

export type Kernels = typeof twin;
