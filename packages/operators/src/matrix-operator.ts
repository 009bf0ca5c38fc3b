import { majorAxis, type Matrix } from '@proxfleet/core/internal';
import { kernels, type Lines } from '@proxfleet/kernels/internal';
import type { Operator } from './operator.js';
import { linesOf, type Window } from './window.js';

/** A stored real matrix, dense or sparse, or a window on one. */
export class MatrixOperator implements Operator {
  readonly rows: number;
  readonly columns: number;
  readonly lines: Lines;
  /** The lines are rows, so a column runs across them. */
  readonly across: boolean;

  constructor(matrix: Matrix, window?: Window) {
    this.lines = linesOf(matrix, window);
    this.across = majorAxis(matrix) === 'rows';
    const { count, length } = this.lines;
    [this.rows, this.columns] = this.across ? [count, length] : [length, count];
  }

  apply(x: Float64Array, out: Float64Array): void {
    if (this.across) kernels.dotLines(this.lines, x, out);
    else kernels.addLines(this.lines, x, out.fill(0));
  }

  applyAdjoint(y: Float64Array, out: Float64Array): void {
    if (this.across) kernels.addLines(this.lines, y, out.fill(0));
    else kernels.dotLines(this.lines, y, out);
  }
}
