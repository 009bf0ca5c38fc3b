// Sets whose projection cuts the entries at a level that depends on all of them.
import { checkEntries, entry, type Entries } from '../entries.js';
import { kthLargest } from '../kth-largest.js';
import type { ConstraintSet } from '../set.js';
import { waterLevel } from '../water-level.js';

/** A set whose projection needs a spare vector. */
function withSpare(project: (x: Float64Array, out: Float64Array, spare: Float64Array) => void) {
  let spare = new Float64Array(0);
  return {
    project(x: Float64Array, out: Float64Array) {
      if (spare.length !== x.length) spare = new Float64Array(x.length);
      project(x, out, spare);
    },
  };
}

/** x ≥ 0 and Σx = total. */
export function simplex(total = 1): ConstraintSet {
  checkEntries('total', total, 'finite and at least 0');
  return withSpare((x, out, spare) => {
    spare.set(x);
    const level = waterLevel(spare, total);
    for (let i = 0; i < x.length; i++) out[i] = Math.max(x[i] - level, 0);
  });
}

/** ‖x − center‖₁ ≤ radius. */
export function l1Ball(radius: number, center: Entries = 0): ConstraintSet {
  checkEntries('radius', radius, 'finite and at least 0');
  checkEntries('center', center, 'finite');
  return withSpare((x, out, spare) => {
    let norm = 0;
    for (let i = 0; i < x.length; i++) norm += spare[i] = Math.abs(x[i] - entry(center, i));
    if (norm <= radius) return out.set(x);
    const level = waterLevel(spare, radius);
    for (let i = 0; i < x.length; i++) {
      const offset = x[i] - entry(center, i);
      out[i] = entry(center, i) + Math.sign(offset) * Math.max(Math.abs(offset) - level, 0);
    }
  });
}

/** At most `nonzeros` entries are not zero. Among equal magnitudes the lowest indices stay. */
export function sparse(nonzeros: number): ConstraintSet {
  checkEntries('number of nonzeros', nonzeros, 'finite and at least 0');
  const set = withSpare((x, out, spare) => {
    if (nonzeros >= x.length) return out.set(x);
    for (let i = 0; i < x.length; i++) spare[i] = Math.abs(x[i]);
    const level = kthLargest(spare, nonzeros + 1);
    let ties = x.reduce((room, value) => room - Number(Math.abs(value) > level), nonzeros);
    for (let i = 0; i < x.length; i++) {
      const size = Math.abs(x[i]);
      out[i] = size > level || (size === level && ties-- > 0) ? x[i] : 0;
    }
  });
  return { ...set, nonconvex: true };
}
