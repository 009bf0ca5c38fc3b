// Sums of 2-norms.
import { ProxfleetError } from '@proxfleet/core';
import { kernels } from '@proxfleet/kernels/internal';
import { checkEntries, entry, type Entries } from '../entries.js';
import type { ProxFunction } from '../function.js';
import { secularRoot } from '../secular.js';

export interface Group {
  /** Counting from 0. */
  indices: ArrayLike<number>;
  weight: number;
}

function normOf(x: Float64Array, indices: ArrayLike<number>, first = 0): number {
  let squares = 0;
  for (let k = 0; k < indices.length; k++) squares += x[first + indices[k]] ** 2;
  return Math.sqrt(squares);
}

/** Makes the proximal map, in place, of one group of up to `largest` entries counted from `first`. */
function groupShrinker(largest: number) {
  const [pulls, metric] = [new Float64Array(largest), new Float64Array(largest)];
  return (x: Float64Array, steps: Entries, { indices, weight }: Group, first = 0) => {
    if (weight === 0) return;
    if (typeof steps === 'number') {
      const factor = Math.max(0, 1 - (steps * weight) / normOf(x, indices, first));
      for (let k = 0; k < indices.length; k++) x[first + indices[k]] *= factor;
      return;
    }
    for (let k = 0; k < indices.length; k++) {
      metric[k] = 1 / entry(steps, first + indices[k]);
      pulls[k] = metric[k] * x[first + indices[k]];
    }
    const norm = secularRoot(pulls, metric, weight, indices.length);
    for (let k = 0; k < indices.length; k++)
      x[first + indices[k]] = (pulls[k] * norm) / (metric[k] * norm + weight);
  };
}

/** weight·Σ‖run‖₂ over consecutive runs of `components` entries; of a gradient, isotropic TV. */
export function isotropic(components: number, weight = 1): ProxFunction {
  checkEntries('weight', weight, 'finite and at least 0');
  const run = { indices: new Int32Array(components).map((_, k) => k), weight };
  const shrink = groupShrinker(components);
  const whole: ProxFunction = {
    nonnegative: true,
    value(x) {
      let sum = 0;
      for (let first = 0; first < x.length; first += components)
        sum += normOf(x, run.indices, first);
      return weight * sum;
    },
    prox: (x, step, out) => kernels.shrinkRuns(components, step * weight, x, out),
    proxDiagonal(x, steps, out) {
      out.set(x);
      for (let first = 0; first < x.length; first += components) shrink(out, steps, run, first);
    },
    separable: { grain: components, part: () => whole },
  };
  return whole;
}

/** weight·‖x‖₂. */
export function l2(weight = 1): ProxFunction {
  checkEntries('weight', weight, 'finite and at least 0');
  let oneRun: ProxFunction | undefined;
  return {
    nonnegative: true,
    value: (x) => weight * Math.sqrt(kernels.dot(x, x)),
    prox: (x, step, out) => kernels.shrinkRuns(x.length || 1, step * weight, x, out),
    proxDiagonal(x, steps, out) {
      if (oneRun?.separable?.grain !== x.length) oneRun = isotropic(x.length, weight);
      oneRun.proxDiagonal?.(x, steps, out);
    },
  };
}

function disjointGroups(groups: Group[]): ProxFunction {
  const largest = groups.reduce((most, { indices }) => Math.max(most, indices.length), 0);
  const shrink = groupShrinker(largest);
  const prox = (x: Float64Array, steps: Entries, out: Float64Array) => {
    out.set(x);
    for (const group of groups) shrink(out, steps, group);
  };
  return {
    nonnegative: true,
    value: (x) => groups.reduce((sum, { indices, weight }) => sum + weight * normOf(x, indices), 0),
    prox,
    proxDiagonal: prox,
  };
}

/**
 * Σ weight·‖x[indices]‖₂ on vectors of `size` entries, as a list of functions that add up to it.
 * Groups that overlap have no cheap joint proximal map, so they are coloured greedily, and each
 * function holds the disjoint groups of one colour.
 */
export function groupNorms(size: number, groups: readonly Group[]): ProxFunction[] {
  const colours: { groups: Group[]; taken: Set<number> }[] = [];
  groups.forEach((group, k) => {
    checkEntries(`weight of groups[${k}]`, group.weight, 'finite and at least 0');
    const indices = Array.from(group.indices);
    const stray = indices.find((index) => !(Number.isInteger(index) && index >= 0 && index < size));
    if (stray !== undefined) {
      const message = `groups[${k}] holds ${stray}, but indices run from 0 to ${size - 1}.`;
      throw new ProxfleetError('input', message);
    }
    if (new Set(indices).size < indices.length)
      throw new ProxfleetError('input', `groups[${k}] holds an index twice.`);
    let colour = colours.find(({ taken }) => !indices.some((index) => taken.has(index)));
    if (!colour) colours.push((colour = { groups: [], taken: new Set() }));
    colour.groups.push({ indices: Int32Array.from(indices), weight: group.weight });
    for (const index of indices) colour.taken.add(index);
  });
  return colours.map((colour) => disjointGroups(colour.groups));
}
