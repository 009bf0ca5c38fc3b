// Functions made of others. Each keeps those of the inner function's abilities that carry over.
import { kernels } from '@proxfleet/kernels/internal';
import { checkEntries } from '../entries.js';
import type { ProxFunction } from '../function.js';
import type { ConstraintSet } from '../set.js';

/** Gives the same scratch vector again for as long as its length fits. */
function scratch(): (like: Float64Array) => Float64Array {
  let kept = new Float64Array(0);
  return ({ length }) => (kept.length === length ? kept : (kept = new Float64Array(length)));
}

function parts(
  { separable }: ProxFunction,
  wrap: (part: ProxFunction, from: number, to: number) => ProxFunction,
): ProxFunction['separable'] {
  return (
    separable && {
      grain: separable.grain,
      part: (from, to) => wrap(separable.part(from, to), from, to),
    }
  );
}

/** 0 on the set, to within rounding, and ∞ off it. */
export function indicator(set: ConstraintSet): ProxFunction {
  const spare = scratch();
  const prox = (x: Float64Array, _: unknown, out: Float64Array) => set.project(x, out);
  const intervals = set.intervals?.bind(set);
  return {
    set,
    nonnegative: true,
    value(x) {
      const gap = spare(x);
      set.project(x, gap);
      kernels.axpy(-1, x, gap);
      return kernels.dot(gap, gap) <= 1e-24 * kernels.dot(x, x) ? 0 : Infinity;
    },
    prox,
    ...(intervals && {
      proxDiagonal: prox,
      separable: { grain: 1, part: (from, to) => indicator(intervals(from, to)) },
    }),
  };
}

/** weight·f(x). */
export function weighted(weight: number, f: ProxFunction): ProxFunction {
  checkEntries('weight', weight, 'finite and above 0');
  const { smooth, nonnegative, set } = f;
  const spare = scratch();
  return {
    nonnegative,
    set,
    value: (x) => weight * f.value(x),
    prox: (x, step, out) => f.prox(x, weight * step, out),
    ...(f.proxDiagonal && {
      proxDiagonal(x, steps, out) {
        kernels.combine(weight, steps, 0, steps, spare(x));
        f.proxDiagonal?.(x, spare(x), out);
      },
    }),
    smooth: smooth && {
      curvature: weight * smooth.curvature,
      gradient(x, out) {
        smooth.gradient(x, out);
        kernels.combine(weight, out, 0, out, out);
      },
    },
    separable: parts(f, (part) => weighted(weight, part)),
  };
}

/** f(x − shift). */
export function shifted(f: ProxFunction, shift: Float64Array): ProxFunction {
  const { smooth, nonnegative, set } = f;
  const spare = scratch();
  const moved = (x: Float64Array) => (kernels.combine(1, x, -1, shift, spare(x)), spare(x));
  const back = (out: Float64Array) => kernels.axpy(1, shift, out);
  if (set) {
    const intervals = set.intervals?.bind(set);
    const moveSet = (inner: ConstraintSet, by: Float64Array) =>
      shifted(indicator(inner), by).set ?? inner;
    return indicator({
      nonconvex: set.nonconvex,
      project: (x, out) => (set.project(moved(x), out), back(out)),
      intervals:
        intervals && ((from, to) => moveSet(intervals(from, to), shift.subarray(from, to))),
    });
  }
  return {
    nonnegative,
    value: (x) => f.value(moved(x)),
    prox: (x, step, out) => (f.prox(moved(x), step, out), back(out)),
    ...(f.proxDiagonal && {
      proxDiagonal: (x, steps, out) => (f.proxDiagonal?.(moved(x), steps, out), back(out)),
    }),
    smooth: smooth && { ...smooth, gradient: (x, out) => smooth.gradient(moved(x), out) },
    separable: parts(f, (part, from, to) => shifted(part, shift.subarray(from, to))),
  };
}

/** f(factors∘x). Unless the factors are all alike, f must have `proxDiagonal`. */
export function stretched(f: ProxFunction, factors: Float64Array): ProxFunction {
  const [point, steps] = [factors.slice(), factors.slice()];
  const squares = factors.map((factor) => factor ** 2);
  const inverses = factors.map((factor) => 1 / factor);
  const even = factors.every((factor) => factor === factors[0]);
  const moved = (x: Float64Array) => (kernels.multiply(factors, x, point), point);
  const prox = (x: Float64Array, step: number, out: Float64Array) => {
    kernels.combine(step, squares, 0, squares, steps);
    if (f.proxDiagonal && !even) f.proxDiagonal(moved(x), steps, out);
    else f.prox(moved(x), steps[0], out);
    kernels.multiply(inverses, out, out);
  };
  if (f.set) return indicator({ project: (x, out) => prox(x, 1, out) });
  return { nonnegative: f.nonnegative, value: (x) => f.value(moved(x)), prox };
}

/**
 * The convex conjugate, whose proximal map follows from Moreau's identity. Its `value` cannot be
 * had from f's proximal map, so the caller gives it.
 */
export function conjugate(f: ProxFunction, value: ProxFunction['value']): ProxFunction {
  const spare = scratch();
  return {
    value,
    prox(x, step, out) {
      const inner = spare(x);
      kernels.combine(1 / step, x, 0, x, inner);
      f.prox(inner, 1 / step, inner);
      kernels.combine(1, x, -step, inner, out);
    },
  };
}
