import * as cholesky from './cholesky.js';
import * as columns from './columns.js';
import * as gram from './gram.js';
import * as moments from './moments.js';
import * as moves from './moves.js';
import * as products from './products.js';
import * as proximal from './proximal.js';
import * as radon from './radon.js';
import { optimality, shrink, staleGradients, strongestZeros } from './shrinkage.js';
import * as sketch from './sketch.js';
import * as stencils from './stencils.js';
import * as sweeps from './sweeps.js';
import * as pages from './pages.js';
import * as fourier from './fourier.js';
import * as wavelets from './wavelets.js';
import * as coils from './coils.js';
import * as pixels from './pixels.js';
import * as penalties from './penalties.js';
import * as thresholds from './thresholds.js';
import * as bounds from './bounds.js';
import * as text from './text.js';
import * as vectors from './vectors.js';

/** Every kernel in plain TypeScript: the fallback without a compiler, and the reference in tests. */
export const twin = {
  ...cholesky,
  ...columns,
  ...gram,
  ...moments,
  ...moves,
  ...products,
  ...proximal,
  ...radon,
  ...sketch,
  ...stencils,
  ...sweeps,
  optimality,
  shrink,
  staleGradients,
  strongestZeros,
  ...vectors,
  ...fourier,
  ...wavelets,
  ...coils,
  ...pixels,
  ...penalties,
  ...thresholds,
  ...bounds,
  ...text,
  ...pages,
};

export type Kernels = typeof twin;
