import { isSparse, majorAxis, sharedArray, type Matrix } from '@proxfleet/core/internal';
import { block, blocks, dividesBy } from './block.js';
import { workOf, type Operator } from './operator.js';

// Not a field of the operator, because a copy made by spreading may have other products.
const complexForms = new WeakMap<Operator, () => Operator>();

/** Gives `real`, and tells `complexified` of a form that costs less than two real products. */
export function withComplexForm(real: Operator, form: () => Operator): Operator {
  complexForms.set(real, form);
  return real;
}

/** Applies a real operator to the real and the imaginary parts of complex vectors. */
export function complexified(real: Operator): Operator {
  const known = real.complex ? real : complexForms.get(real)?.();
  if (known) return known;
  const [short, long] = [new Float64Array(real.columns), new Float64Array(real.rows)];
  const twice =
    (method: 'apply' | 'applyAdjoint', from: Float64Array, to: Float64Array) =>
    (x: Float64Array, out: Float64Array) => {
      for (let part = 0; part < 2; part++) {
        for (let i = 0; i < from.length; i++) from[i] = x[2 * i + part];
        real[method](from, to);
        for (let i = 0; i < to.length; i++) out[2 * i + part] = to[i];
      }
    };
  return {
    rows: real.rows,
    columns: real.columns,
    complex: true,
    normBound: real.normBound,
    rowGram: real.rowGram,
    work: 2 * workOf(real),
    apply: twice('apply', short, long),
    applyAdjoint: twice('applyAdjoint', long, short),
    ...blocks(
      (axis) => dividesBy(real, axis),
      (...window) => complexified(block(real, ...window)),
    ),
  };
}

/** The real and the imaginary part of a complex matrix, in shared memory, sharing its pattern. */
export function splitComplex(matrix: Matrix): [real: Matrix, imaginary: Matrix] {
  const entries = isSparse(matrix)
    ? matrix.pointers[matrix[majorAxis(matrix)]]
    : matrix.values.length / 2;
  const part = (offset: number): Matrix => {
    const single = matrix.values instanceof Float32Array;
    const values = single ? sharedArray(Float32Array, entries) : sharedArray(Float64Array, entries);
    for (let k = 0; k < entries; k++) values[k] = matrix.values[2 * k + offset];
    return { ...matrix, values, complex: false };
  };
  return [part(0), part(1)];
}

/** The operator R + i·I, given the real operators R and I. */
export function complexOperator(real: Operator, imaginary: Operator): Operator {
  const [first, second] = [complexified(real), complexified(imaginary)];
  const scratch = new Float64Array(2 * Math.max(real.rows, real.columns));
  const sum = (method: 'apply' | 'applyAdjoint', sign: number, size: number) => {
    const more = scratch.subarray(0, 2 * size);
    return (x: Float64Array, out: Float64Array) => {
      first[method](x, out);
      second[method](x, more);
      for (let i = 0; i < more.length; i += 2) {
        out[i] -= sign * more[i + 1];
        out[i + 1] += sign * more[i];
      }
    };
  };
  return {
    rows: real.rows,
    columns: real.columns,
    complex: true,
    work: workOf(first) + workOf(second),
    apply: sum('apply', 1, real.rows),
    applyAdjoint: sum('applyAdjoint', -1, real.columns),
  };
}
