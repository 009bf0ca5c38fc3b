import type { Axis } from '@proxfleet/core/internal';
import type { Operator } from './operator.js';

export function dividesBy(operator: Operator, axis: Axis): boolean {
  return axis === 'rows' ? 'rowBlock' in operator : 'columnBlock' in operator;
}

/** Some consecutive rows or columns. An operator that does not divide so does its whole work. */
export function block(operator: Operator, axis: Axis, from: number, to: number): Operator {
  const own = axis === 'rows' ? operator.rowBlock?.(from, to) : operator.columnBlock?.(from, to);
  return own ?? cropped(operator, axis, from, to);
}

/** `rowBlock` and `columnBlock`, for the axes along which the operator `divides`. */
export function blocks(
  divides: (axis: Axis) => boolean,
  make: (axis: Axis, from: number, to: number) => Operator,
): Pick<Operator, 'rowBlock' | 'columnBlock'> {
  return {
    ...(divides('rows') && { rowBlock: (from, to) => make('rows', from, to) }),
    ...(divides('columns') && { columnBlock: (from, to) => make('columns', from, to) }),
  };
}

/** A block by way of the whole operator's products. */
export function cropped(operator: Operator, axis: Axis, from: number, to: number): Operator {
  if (to - from === operator[axis]) return operator;
  const { rows, columns, complex, normBound, work } = operator;
  const rowGram = axis === 'rows' ? operator.rowGram : undefined;
  const shape = { rows, columns, complex, normBound, rowGram, work, [axis]: to - from };
  if (from === to) {
    const clear = (_: Float64Array, out: Float64Array) => void out.fill(0);
    return { ...shape, work: 0, apply: clear, applyAdjoint: clear };
  }
  const width = complex ? 2 : 1;
  const whole = new Float64Array(width * operator[axis]);
  const part = whole.subarray(width * from, width * to);
  type Product = 'apply' | 'applyAdjoint';
  const cutting = (product: Product) => (x: Float64Array, out: Float64Array) => {
    operator[product](x, whole);
    out.set(part);
  };
  const padding = (product: Product) => (x: Float64Array, out: Float64Array) => {
    whole.fill(0).set(x, width * from);
    operator[product](whole, out);
  };
  return axis === 'rows'
    ? { ...shape, apply: cutting('apply'), applyAdjoint: padding('applyAdjoint') }
    : { ...shape, apply: padding('apply'), applyAdjoint: cutting('applyAdjoint') };
}
