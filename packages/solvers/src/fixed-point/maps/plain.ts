import { kernels } from '@proxfleet/kernels/internal';
import { ratio } from '../../routines/ratio.js';
import type { FixedPointMap, WorkingMap } from '../problem.js';

/** A map of which nothing more is known, judged as a projection is: by how far it moves x. */
export function plainMap(map: FixedPointMap, size: number): WorkingMap {
  const moved = new Float64Array(size);
  const length = (v: Float64Array) => Math.sqrt(kernels.dot(v, v));
  return {
    apply: (u, out) => map.apply(u, out),
    judge(u, floor) {
      map.apply(u, moved);
      const scale = Math.max(length(u), length(moved), floor);
      kernels.axpy(-1, u, moved);
      return { residual: ratio(length(moved), scale), merit: length(moved) ** 2 / 2 };
    },
  };
}
