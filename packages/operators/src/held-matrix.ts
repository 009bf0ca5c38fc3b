import { ProxfleetError, type Matrix } from '@proxfleet/core';
import { cropped } from './block.js';
import { MatrixOperator } from './matrix-operator.js';
import type { Operator } from './operator.js';
import type { Window } from './window.js';

/** A real matrix as an operator whose blocks are views. */
export function matrixOperator(matrix: Matrix): Operator {
  return view(matrix);
}

/** `matrix` is only these rows or columns of one that has `total`. Only blocks within them work. */
export function heldPart(matrix: Matrix, held: Window & { total: number }): Operator {
  const refuse = (): never => {
    throw new ProxfleetError('internal', 'This node does not hold that part of the matrix.');
  };
  const within = (axis: Window['axis']) => (from: number, to: number) => {
    if (axis !== held.axis || from < held.from || to > held.to) refuse();
    return view(matrix, { axis, from: from - held.from, to: to - held.from });
  };
  return {
    rows: matrix.rows,
    columns: matrix.columns,
    [held.axis]: held.total,
    apply: refuse,
    applyAdjoint: refuse,
    rowBlock: within('rows'),
    columnBlock: within('columns'),
  };
}

function view(matrix: Matrix, window?: Window): Operator {
  const stored = new MatrixOperator(matrix, window);
  const narrowed = (axis: Window['axis']) => (from: number, to: number) => {
    if (window && window.axis !== axis) return cropped(operator, axis, from, to);
    const first = window?.from ?? 0;
    return view(matrix, { axis, from: first + from, to: first + to });
  };
  const share = window ? (window.to - window.from) / (matrix[window.axis] || 1) : 1;
  const operator: Operator = {
    rows: stored.rows,
    columns: stored.columns,
    stored,
    work: share * matrix.values.length,
    apply: (x, out) => stored.apply(x, out),
    applyAdjoint: (y, out) => stored.applyAdjoint(y, out),
    rowBlock: narrowed('rows'),
    columnBlock: narrowed('columns'),
  };
  return operator;
}
