import { IndexMap } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import type { SymmetricMap } from '../../routines/conjugate-gradient.js';
import { fillProbe } from '../../splitting/probe.js';

const MOST_STEPS = 5000;
const SETTLED = 1e-4;

/** The k-th lowest eigenvalue of a tridiagonal matrix, from 0, by bisection on Sturm's count. */
function eigenvalue(diagonal: number[], beside: number[], k: number): number {
  let high = diagonal.reduce((most, it, i) => Math.max(most, Math.abs(it) + 2 * beside[i]), 0) * 2;
  let low = -high;
  for (let halving = 0; halving < 60; halving++) {
    const middle = (low + high) / 2;
    let [pivot, below] = [1, 0];
    diagonal.forEach((entry, i) => {
      pivot = entry - middle - beside[i] ** 2 / pivot || Number.MIN_VALUE;
      below += Number(pivot < 0);
    });
    if (below > k) high = middle;
    else low = middle;
  }
  return (low + high) / 2;
}

/**
 * The least and the largest eigenvalue of a map on whole vectors, by Lanczos's method; nothing if the
 * map turns out not to be symmetric.
 */
export function extremeEigenvalues(
  apply: SymmetricMap,
  size: number,
  interrupted: () => boolean,
): [least: number, largest: number] | undefined {
  let [before, v, w] = [0, 1, 2].map(() => new Float64Array(size));
  fillProbe(v, new IndexMap(size), 0);
  kernels.combine(1 / Math.sqrt(kernels.dot(v, v)), v, 0, v, v);
  const [diagonal, beside]: number[][] = [[], [0]];
  let found: [number, number] = [NaN, NaN];
  for (let step = 1, nextLook = 4; ; step++) {
    apply(v, w);
    const [α, last] = [kernels.dot(v, w), beside[step - 1]];
    if (step === 2 && Math.abs(kernels.dot(before, w) - last) > 1e-6 * last) return undefined;
    kernels.axpy(-α, v, w);
    kernels.axpy(-last, before, w);
    const β = Math.sqrt(kernels.dot(w, w));
    diagonal.push(α);
    beside.push(β);
    const exhausted = !(β > 1e-10 * Math.abs(α)) || step >= MOST_STEPS || interrupted();
    if (exhausted || step >= nextLook) {
      const previous = found;
      found = [eigenvalue(diagonal, beside, 0), eigenvalue(diagonal, beside, step - 1)];
      const settled = found.every((it, k) => Math.abs(it - previous[k]) <= SETTLED * Math.abs(it));
      if (exhausted || settled) return found;
      nextLook = 1.25 * step + 2;
    }
    kernels.combine(1 / β, w, 0, w, w);
    [before, v, w] = [v, w, before];
  }
}
