// A set is known to a method by its excess, v − P(v). The relaxed methods take it of a ball or a
// half-space that holds the set and touches it near a base point.
import { kernels } from '@proxfleet/kernels/internal';
import type { LevelSet } from '@proxfleet/prox';
import * as z from 'zod';
import type { Images } from '../layout/image-stack.js';
import type { Piece } from '../layout/piece.js';

export const relaxOption = z
  .enum(['curved', 'all', 'none'])
  .default('curved')
  .describe(
    'The sets to relax: balls, ℓ1 balls and ellipsoids; all; or only those with no projection.',
  );

export interface Relaxing {
  relax: z.output<typeof relaxOption>;
  /** Use each set's modulus, which makes the relaxed set a ball and not a half-space. */
  round?: boolean;
}

type Place = Pick<Piece, 'set' | 'space'>;

export interface Relaxation {
  /** Builds the relaxed set at a base point. */
  freeze(base: Float64Array): void;
  /** out = v − P(v); `out` must not be `v`. */
  excess(v: Float64Array, out: Float64Array): void;
}

function exact({ set }: Place): Relaxation {
  return {
    freeze() {},
    excess(v, out) {
      set.project?.(v, out);
      kernels.combine(1, v, -1, out, out);
    },
  };
}

/** The distance to a set, whose half-space is the one that supports the set. */
function distanceTo(place: Place): LevelSet {
  const { space } = place;
  const [projection, spare] = [exact(place), space.zeros()];
  const distance = (v: Float64Array) => (projection.excess(v, spare), space.norm(spare));
  return {
    value: distance,
    subgradient: (v, out) => kernels.combine(1 / (distance(v) || 1), spare, 0, spare, out),
  };
}

/**
 * {u : c + ξ·(u − p) + ½β‖u − p‖² ≤ 0}. Its centre and radius would cancel badly for a small β, so
 * the excess comes from the model's value and slope at v. An empty set gives no excess.
 */
function relaxed({ space }: Place, level: LevelSet, β: number): Relaxation {
  const [p, ξ, sums] = [space.zeros(), space.zeros(), new Float64Array(3)];
  let c = 0;
  return {
    freeze(base) {
      p.set(base);
      c = level.value(p);
      level.subgradient(p, ξ);
    },
    excess(v, d) {
      kernels.combine(1, v, -1, p, d);
      sums.set([kernels.dot(ξ, ξ), kernels.dot(ξ, d), kernels.dot(d, d)]);
      space.complete(sums);
      const [ξξ, ξd, dd] = sums;
      const m = c + ξd + 0.5 * β * dd;
      const s = Math.sqrt(Math.max(ξξ + 2 * β * ξd + β * β * dd, 0));
      const Δ = Math.max(ξξ - 2 * β * c, 0);
      const factor = m <= 0 || s === 0 ? 0 : (2 * m) / (s * (s + Math.sqrt(Δ)));
      kernels.combine(factor, ξ, factor * β, d, d);
    },
  };
}

export function relaxationOf(place: Place, { relax, round }: Relaxing): Relaxation {
  const { set } = place;
  const wanted = relax === 'all' || (relax === 'curved' && set.level);
  if (set.project && !wanted) return exact(place);
  const level = set.level ?? distanceTo(place);
  return relaxed(place, level, round ? (level.modulus ?? 0) : 0);
}

/** The relaxations of a stack's pieces. */
export class Relaxations {
  readonly each: Relaxation[];

  constructor(pieces: readonly Piece[], relaxing: Relaxing = { relax: 'none' }) {
    this.each = pieces.map((piece) => relaxationOf(piece, relaxing));
  }

  freeze(base: Images): void {
    this.each.forEach((relaxation, k) => relaxation.freeze(base.parts[k]));
  }

  excess(v: Images, out: Images): void {
    this.each.forEach((relaxation, k) => relaxation.excess(v.parts[k], out.parts[k]));
  }
}
