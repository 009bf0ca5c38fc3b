import { kernels } from '@proxfleet/kernels/internal';
import type { ShardedOperator } from './sharded-operator.js';

export interface NormOptions {
  /** Ends once a step raises the estimate by less than this share. */
  tolerance?: number;
  maxSteps?: number;
  /** For many digits: Lanczos iteration, which keeps two more vectors and needs the true adjoint. */
  lanczos?: boolean;
  /** Asked after each step; it must answer alike on every rank. */
  interrupted?: () => boolean;
}

type Products = Pick<ShardedOperator, 'domain' | 'range' | 'apply' | 'applyAdjoint'>;

/** Estimates ‖A‖² from below, at one allreduce a step. */
export function estimateSquaredNorm(operator: Products, options: NormOptions = {}): number {
  const { tolerance = 1e-3, maxSteps = 100, interrupted, lanczos } = options;
  const { domain } = operator;
  const x = domain.zeros();
  // The start depends on global indices alone, so the estimate does not depend on the sharding.
  const width = domain.complex ? 2 : 1;
  let local = 0;
  for (const [start, end] of domain.map.runs) {
    for (let i = start * width; i < end * width; i++)
      x[local++] = ((i * Math.SQRT2 + 0.3) ** 2 % 1) - 0.4;
  }
  let [estimate, steps] = [0, 0];
  for (const next of (lanczos ? byLanczos : byPowers)(operator, x)) {
    const gain = next - estimate;
    estimate = next;
    if (!(gain > tolerance * estimate) || ++steps >= maxSteps || interrupted?.()) break;
  }
  return estimate;
}

/** Overwrites `image` with AᵀAx, by way of y. Gives ‖x‖ and the Rayleigh quotient, or 0 for x = 0. */
function normalProduct(operator: Products, x: Float64Array, y: Float64Array, image: Float64Array) {
  const squares = Float64Array.of(kernels.dot(x, x));
  operator.apply(x, y, squares);
  const before = squares[0];
  squares[0] = kernels.dot(y, y);
  operator.applyAdjoint(y, image, squares);
  return { length: Math.sqrt(before), quotient: squares[0] / before || 0 };
}

function* byPowers(operator: Products, x: Float64Array): Generator<number> {
  for (const y = operator.range.zeros(); ;) {
    const { length, quotient } = normalProduct(operator, x, y, x);
    yield quotient;
    kernels.combine(1 / (quotient * length), x, 0, x, x);
  }
}

/** The largest eigenvalue survives the loss of orthogonality, so no basis is kept. */
function* byLanczos(operator: Products, x: Float64Array): Generator<number> {
  const { domain, range } = operator;
  const [y, image] = [range.zeros(), domain.zeros()];
  const [diagonal, beside]: number[][] = [[], []];
  // Each x is the next Lanczos vector times its coupling, in units of the first quotient.
  for (let before = domain.zeros(), lengthBefore = 1, estimate = 0; ;) {
    const { length, quotient } = normalProduct(operator, x, y, image);
    const coupling = length * (diagonal.at(0) ?? 0);
    diagonal.push(quotient);
    beside.push(coupling);
    yield (estimate = largestEigenvalue(diagonal, beside, estimate));
    const unit = 1 / (length * diagonal[0]);
    kernels.combine(unit, image, -coupling / (lengthBefore * diagonal[0]), before, before);
    kernels.axpy(-quotient * unit, x, before);
    [x, before, lengthBefore] = [before, x, length];
  }
}

/** Of a symmetric tridiagonal matrix that has gained a row since it was `least`, by bisection. */
function largestEigenvalue(diagonal: number[], beside: number[], least: number): number {
  const last = diagonal.length - 1;
  let low = Math.max(least, diagonal[last]);
  let high = low + beside[last];
  while (high - low > 1e-15 * high) {
    const shift = (low + high) / 2;
    let pivot = 1;
    for (let k = 0; k <= last && pivot > 0; k++)
      pivot = shift - diagonal[k] - beside[k] * (beside[k] / pivot);
    if (pivot > 0) high = shift;
    else low = shift;
  }
  return low;
}
