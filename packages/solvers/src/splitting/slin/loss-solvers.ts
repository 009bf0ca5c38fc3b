// Three ways to the loss's proximal point, the solution of (AᵀA + ρD)z = Aᵀb + ρDu.
import { kernels } from '@proxfleet/kernels/internal';
import { interrupted } from '../../driver/verdict.js';
import { gramOf, ShiftedSolver } from '../small-system.js';
import type { Loss, Squares } from './loss.js';

const MOST_CG_STEPS = 200;

/** For few columns, dealt out by rows: with AᵀA on every rank, a step sends nothing. */
export function gramLoss(squares: Squares, D: Float64Array): Loss {
  const gram = gramOf(squares.operator.local, 'columns');
  squares.operator.comm.allreduce(gram);
  const system = new ShiftedSolver(gram, D);
  // Expanding about a recent point keeps the digits that ‖b‖² would swamp.
  const [base, slope, move] = [D.slice(), D.slice(), D.slice()];
  let height = 0;
  const value = (z: Float64Array) => {
    kernels.combine(1, z, -1, base, move);
    return Math.max(0, height + kernels.dot(slope, move) + 0.5 * system.form(move));
  };
  return {
    value,
    solve(u, ρ, z, g) {
      for (let j = 0; j < z.length; j++) move[j] = ρ * D[j] * (u[j] - base[j]) - slope[j];
      system.solve(ρ, move);
      kernels.combine(1, base, 1, move, z);
      kernels.combine(1, slope, 1, system.times(move), g);
      return value(z);
    },
    reset(x) {
      base.set(x);
      height = squares.evaluate(x, slope);
    },
  };
}

/**
 * For few rows, dealt out by columns, with M = A·D⁻¹·Aᵀ on every rank. It tracks A·x and
 * q = A·D⁻¹·G, which give A·u without a message, so a step takes one round.
 */
export function kernelLoss(squares: Squares, D: Float64Array): Loss {
  const { operator, target: b } = squares;
  const inverse = D.map((value) => 1 / value);
  const M = gramOf(operator.local, 'rows', operator.domain.part(inverse));
  operator.comm.allreduce(M);
  const system = new ShiftedSolver(M, new Float64Array(b.length).fill(1));
  // The first two hold A·x − b and A·z − b, and w is the latter at the loss's own point.
  const [centre, trial, q, w] = [0, 1, 2, 3].map(() => operator.range.zeros());
  const tried = (ρ: number) => {
    kernels.combine(ρ, centre, -ρ, trial, q);
    return 0.5 * kernels.dot(trial, trial);
  };
  const misfit = (x: Float64Array, out: Float64Array) => {
    squares.apply(x, out);
    kernels.axpy(-1, b, out);
  };
  return {
    value: (z, ρ) => (misfit(z, trial), tried(ρ)),
    solve(u, ρ, z, g) {
      kernels.combine(ρ, centre, 1, system.times(w), w);
      kernels.axpy(-1, q, w);
      system.solve(ρ, w);
      squares.applyAdjoint(w, g);
      for (let j = 0; j < z.length; j++) z[j] = u[j] - (inverse[j] * g[j]) / ρ;
      trial.set(w);
      return tried(ρ);
    },
    accept: () => centre.set(trial),
    reset(x, G, anchor) {
      misfit(x, centre);
      if (anchor) misfit(anchor, w);
      squares.apply(
        G.map((value, j) => value * inverse[j]),
        q,
      );
    },
  };
}

/**
 * For any size: conjugate gradients from the last trial point, until the residual has fallen
 * tenfold. The value and the true gradient follow by recurrence, so the bound stays valid.
 */
export function conjugateGradientLoss(squares: Squares, D: Float64Array): Loss {
  const [at, slope, r, p, bent] = [0, 1, 2, 3, 4].map(() => D.slice());
  const image = squares.operator.range.zeros();
  let height = 0;
  const value = (z: Float64Array) => (at.set(z), (height = squares.evaluate(z, slope)));
  return {
    value,
    reset: (x) => void value(x),
    solve(u, ρ, z, g) {
      for (let step = 0, first = 0, before = Infinity; step < MOST_CG_STEPS; step++) {
        let size = 0;
        for (let j = 0; j < r.length; j++) {
          r[j] = ρ * (u[j] - at[j]) - slope[j] / D[j];
          size += D[j] * r[j] * r[j];
        }
        first ||= size;
        if (!(size > 0.01 * first) || interrupted(squares.operator.comm)) break;
        kernels.combine(1, r, size / before, p, p);
        before = size;
        squares.apply(p, image);
        const curvature = squares.applyAdjoint(image, bent);
        kernels.multiply(D, p, r);
        const length = size / (curvature + ρ * kernels.dot(r, p));
        height += length * (kernels.dot(slope, p) + 0.5 * length * curvature);
        kernels.axpy(length, p, at);
        kernels.axpy(length, bent, slope);
      }
      z.set(at);
      g.set(slope);
      return height;
    },
  };
}
