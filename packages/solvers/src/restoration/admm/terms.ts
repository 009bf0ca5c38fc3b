// The three terms f(Ax − b) of a restoration, as ADMM sees them.
import type { Space } from '@proxfleet/collectives/internal';
import { kernels } from '@proxfleet/kernels/internal';
import {
  blurMap,
  blurPower,
  type SpectralFilter,
  type StripMap,
} from '@proxfleet/operators/internal';
import { clamp, type RestorationProblem } from '../problem.js';

export interface Term {
  space: Space;
  /** A. */
  map: StripMap;
  /** b. */
  target?: Float64Array;
  /** The conjugate of f is ½·curvature·‖y‖² on a set, onto which `limit` projects in place. */
  curvature: number;
  limit(y: Float64Array): void;
  /** This rank's part of f(r). It may overwrite r. */
  value(r: Float64Array): number;
  /** Gains with which the spectral filter is at least AᵀA. */
  power: Float64Array;
}

const identity: StripMap = {
  apply: (x, out, scale = 1, base) => kernels.combine(scale, x, base ? 1 : 0, base ?? x, out),
  applyAdjoint: (...parameters) => identity.apply(...parameters),
};

export function lossTerm(problem: RestorationProblem, filter: SpectralFilter): Term {
  const { loss, kernel, boundary, knee = 0 } = problem.model;
  const { space } = problem.strips;
  const common = {
    space,
    map: kernel ? blurMap(problem.strips, kernel, boundary) : identity,
    target: problem.image,
    power: blurPower(problem.kernel, filter),
  };
  if (loss === 'squared-l2')
    return { ...common, curvature: 1, limit() {}, value: (r) => 0.5 * kernels.dot(r, r) };
  const inner = knee > 0 ? space.zeros() : undefined;
  return {
    ...common,
    curvature: knee,
    limit: (y) => clamp(y, -1, 1),
    value(r) {
      if (!inner) return kernels.weightedAbsolute(r);
      clamp(r, -knee, knee, inner);
      kernels.axpy(-1, inner, r);
      return kernels.dot(inner, inner) / (2 * knee) + kernels.weightedAbsolute(r);
    },
  };
}

export function penaltyTerm(problem: RestorationProblem, { down, across }: SpectralFilter): Term {
  const { differences, model } = problem;
  // Neither transform diagonalises second differences at the border, but their RᵀR is at most
  // eight times that of first differences.
  const factor = model.penalty === 'second-order' ? 8 : 1;
  const [rows, columns] = [down, across].map((axis) => axis.map((ω) => 4 * Math.sin(ω / 2) ** 2));
  const power = new Float64Array(rows.length * columns.length);
  rows.forEach((row, i) => {
    for (let j = 0; j < columns.length; j++)
      power[i * columns.length + j] = factor * (row + columns[j]);
  });
  return {
    space: differences.range,
    map: differences,
    curvature: 0,
    limit: (y) => problem.limit(y),
    value: (r) => model.lambda * problem.roughness(r),
    power,
  };
}

/** x ≥ 0, for a point that has been made so. */
export function boundTerm({ strips }: RestorationProblem, { down, across }: SpectralFilter): Term {
  return {
    space: strips.space,
    map: identity,
    curvature: 0,
    limit: (y) => clamp(y, -Infinity, 0),
    value: () => 0,
    power: new Float64Array(down.length * across.length).fill(1),
  };
}
