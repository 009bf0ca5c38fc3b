// Sets whose projection cuts the entries at a level that depends on all of them.
import { checkEntries, entry, partOf, type Entries } from '../entries.js';
import { kthLargest } from '../kth-largest.js';
import type { ConstraintSet } from '../set.js';
import { waterLevel } from '../water-level.js';
import { spreadable } from './spread.js';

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
  return spreadable(({ complete }) => ({
    project(x, out) {
      const level = waterLevel(x, total, { complete });
      for (let i = 0; i < x.length; i++) out[i] = Math.max(x[i] - level, 0);
    },
  }));
}

/** ‖x − center‖₁ ≤ radius. */
export function l1Ball(radius: number, center: Entries = 0): ConstraintSet {
  checkEntries('radius', radius, 'finite and at least 0');
  checkEntries('center', center, 'finite');
  return spreadable(({ from, to, complete, total }) => {
    const middle = partOf(center, from, to);
    const value = (x: Float64Array) =>
      total(x.reduce((sum, at, i) => sum + Math.abs(at - entry(middle, i)), 0)) - radius;
    const subgradient = (x: Float64Array, out: Float64Array) =>
      x.forEach((at, i) => (out[i] = Math.sign(at - entry(middle, i))));
    const set = withSpare((x, out, spare) => {
      for (let i = 0; i < x.length; i++) spare[i] = Math.abs(x[i] - entry(middle, i));
      const level = waterLevel(spare, radius, { floor: 0, complete });
      if (level === 0) return out.set(x);
      for (let i = 0; i < x.length; i++) {
        const offset = x[i] - entry(middle, i);
        out[i] = entry(middle, i) + Math.sign(offset) * Math.max(spare[i] - level, 0);
      }
    });
    return { ...set, level: { value, subgradient } };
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
