import { kernels, type Adjustment } from '@proxfleet/kernels/internal';
import type { Operator } from './operator.js';

/**
 * The real operator whose columns are scale·mask∘(a − mean). Sparse data stays sparse. As the map
 * is linear, a shard needs only the whole matrix's means and no communication of its own.
 */
export function adjusted(base: Operator, { means, scales, mask }: Adjustment): Operator {
  if (!means && !scales && !mask) return base;
  let scaled: Float64Array | undefined;
  let masked: Float64Array | undefined;
  return {
    rows: base.rows,
    columns: base.columns,
    apply(x, out) {
      if (scales) kernels.multiply(scales, x, (scaled ??= new Float64Array(base.columns)));
      base.apply(scaled ?? x, out);
      if (means) kernels.addConstant(-kernels.dot(means, scaled ?? x), out);
      if (mask) kernels.multiply(mask, out, out);
    },
    applyAdjoint(y, out) {
      if (mask) kernels.multiply(mask, y, (masked ??= new Float64Array(base.rows)));
      base.applyAdjoint(masked ?? y, out);
      if (means) kernels.axpy(-kernels.sum(masked ?? y), means, out);
      if (scales) kernels.multiply(scales, out, out);
    },
  };
}
