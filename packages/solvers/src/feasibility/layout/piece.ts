import { Space, type Communicator } from '@proxfleet/collectives/internal';
import { IndexMap, type Run } from '@proxfleet/core/internal';
import { identity, type Operator } from '@proxfleet/operators';
import { isDirect } from '../../routines/direct.js';
import { cut } from '../../routines/line.js';
import type { FeasibilityProblem, Region } from '../problem.js';
import { blocksOf, type Division, type Holding } from './division.js';

/** What one rank holds of one constraint. Every rank has a piece of all but the owned ones. */
export interface Piece {
  /** The constraint's place in the problem. */
  index: number;
  holding: Holding;
  /** The operator is the identity. */
  direct: boolean;
  /** From this rank's part of x to its part of the image, or to its share of a summed one. */
  operator: Operator;
  /** Where the image lives. If that is sharded, calls to the set may be collective. */
  space: Space;
  set: Region;
  /** Whether this rank adds the piece to sums over all ranks, in which each must count once. */
  counts: boolean;
}

export function piecesOf(
  problem: FeasibilityProblem,
  division: Division,
  comm: Communicator,
  run: Run,
): { domain: Space; pieces: Piece[] } {
  const sliced = (size: number) =>
    new Space(size, { comm, shard: new IndexMap(size, [cut(size, run)]) });
  const byColumns = division.partition === 'columns';
  const domain = byColumns ? sliced(problem.size) : new Space(problem.size, { comm });
  const pieces = blocksOf(problem, division, run).flatMap((taken, index): Piece[] => {
    if (!taken) return [];
    const [constraint, holding] = [problem.constraints[index], division.holdings[index]];
    const { rows } = constraint.operator;
    const direct = isDirect(constraint);
    const space = holding === 'sliced' ? sliced(rows) : new Space(rows);
    const set = space.sharded ? slice(constraint.set, space, cut(rows, run)) : constraint.set;
    const counts = holding === 'owned' || holding === 'sliced' || comm.rank === 0;
    const operator = direct ? identity(domain.length) : taken;
    return [{ index, holding, direct, operator, space, set, counts }];
  });
  return { domain, pieces };
}

function slice(set: Region, space: Space, [from, to]: Run): Region {
  if (set.intervals) return set.intervals(from, to);
  if (set.part) return set.part(from, to, (sums) => space.complete(sums));

  // A set that knows nothing of slices is given the whole vector, on every rank.
  const [whole, result] = [new Float64Array(space.dimension), new Float64Array(space.dimension)];
  const gathered = (z: Float64Array) => {
    whole.fill(0).set(z, from);
    space.complete(whole);
    return whole;
  };
  const mine = result.subarray(from, to);
  const { level, nonconvex } = set;
  return {
    nonconvex,
    project: set.project && ((z, out) => (set.project?.(gathered(z), result), out.set(mine))),
    level: level && {
      modulus: level.modulus,
      value: (z) => level.value(gathered(z)),
      subgradient: (z, out) => (level.subgradient(gathered(z), result), out.set(mine)),
    },
  };
}
