import { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { matrixOperator } from '@proxfleet/operators';

/** ½‖Bu − f‖² over the set of `project`, as the engine of cyclic gradient projection takes it. */
export function denseProblem(B, f, L, project) {
  const [rows, columns] = [B.length, B[0].length];
  const values = Float64Array.from(B.flat());
  const operator = matrixOperator({ layout: 'row-major', rows, columns, values });
  const [u, g] = [new Float64Array(columns), new Float64Array(columns)];
  const [r, target] = [new Float64Array(rows), Float64Array.from(f)];
  return {
    ...{ u, r, g, L, operator, project, space: new Space(columns) },
    evaluate() {
      operator.apply(u, r);
      kernels.combine(1, target, -1, r, r);
      operator.applyAdjoint(r, g);
    },
    advance(length) {
      kernels.axpy(length, g, u);
      project(u);
    },
    squares: () => kernels.dot(r, r),
    assess: () => ({ objective: 0.5 * kernels.dot(r, r) }),
    solution: () => u,
  };
}
