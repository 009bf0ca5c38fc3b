// The splittings of A = D − L − U as maps: T(u) = u + M⁻¹(b − Au), where M is D/ω for Jacobi, and
// D/ω − L for Gauss-Seidel (ω = 1) and SOR.
import { ProxfleetError } from '@proxfleet/core';
import { eachEntry, kernels } from '@proxfleet/kernels/internal';
import type { ShardedOperator } from '@proxfleet/operators/internal';
import { ratio } from '../../routines/ratio.js';
import type { LinearMapSpec, WorkingMap } from '../problem.js';
import { bestOmega } from './best-omega.js';

export function linearMap(spec: LinearMapSpec & { name: string }, A: ShardedOperator): WorkingMap {
  const { type, name, target: b } = spec;
  const { range } = A;
  const { stored } = A.local;
  if (!stored) throw new ProxfleetError('internal', `${name} has no stored matrix.`);
  const first = range.map.runs[0]?.[0] ?? 0;
  const [mine, r] = [range.zeros(), new Float64Array(b.length)];
  const joined = (out: Float64Array) => (out.fill(0).set(mine, first), range.complete(out), out);
  const product = (u: Float64Array, out: Float64Array) => (A.apply(u, mine), joined(out));

  const [ownPlace, shift] = stored.across ? [0, first] : [-first, -first];
  for (let k = 0; k < stored.lines.count; k++)
    eachEntry(stored.lines, k, (i, value) => i === k + shift && (mine[k + ownPlace] += value));
  const diagonal = joined(r.slice());
  const zero = diagonal.indexOf(0);
  if (zero >= 0) {
    const place = `row ${zero + 1} (counting from 1)`;
    throw new ProxfleetError(
      'input',
      `${name}: ${type} divides by the diagonal, which is 0 in ${place}.`,
    );
  }

  const ω = spec.omega ?? bestOmega(type, { comm: A.comm, diagonal, product });
  const steps = diagonal.map((entry) => ω / entry);
  const data = Math.sqrt(kernels.dot(b, b));
  const leastEntry = diagonal.reduce((least, entry) => Math.min(least, Math.abs(entry)), Infinity);
  return {
    apply(u, out) {
      kernels.combine(1, b, -1, product(u, r), r);
      if (type === 'jacobi') kernels.multiply(steps, r, r);
      else kernels.solveLower(stored.lines, stored.across, steps, r);
      kernels.combine(1, u, 1, r, out);
    },
    judge(u, floor) {
      kernels.combine(1, b, -1, product(u, r), r);
      const squares = kernels.dot(r, r);
      const residual = ratio(Math.sqrt(squares), data || leastEntry * floor);
      return { residual, merit: squares / 2 };
    },
  };
}
