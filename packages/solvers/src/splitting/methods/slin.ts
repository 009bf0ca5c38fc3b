/**
 * Selective linearization (Du, Lin and Ruszczyński, 2016), for least squares plus finite convex
 * penalties. Each step solves one term exactly against affine lower bounds of the others, in the
 * metric ρ·diag(AᵀA), and next takes the term whose bound was worst.
 *
 * The paper fixes ρ = 1, which is far too stiff for weak penalties, so here it adapts. Disjoint groups
 * share one term, and differences are solved by an exact dynamic programme.
 */
import { IndexMap, ProxfleetError, type Axis } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { block, dividesBy, scaled, ShardedOperator, vstack } from '@proxfleet/operators/internal';
import { shifted, totalVariation, type ProxFunction } from '@proxfleet/prox/internal';
import * as z from 'zod';
import { isDirect } from '../../routines/direct.js';
import type { SplitBeginning, SplitMethod } from '../method.js';
import type { Term } from '../problem.js';
import { Slin } from '../slin/engine.js';
import { conjugateGradientLoss, gramLoss, kernelLoss } from '../slin/loss-solvers.js';
import { Squares } from '../slin/loss.js';

/** The sides up to which the loss is factored: by default, and at most. */
export const SMALL_SIDE = 512;
const MOST_SIDE = 8192;

const options = z.object({
  beta: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.5)
    .describe('The share of the predicted fall that moves x.'),
  rho: z.number().positive().default(1).describe('The first multiple of diag(AᵀA) in the metric.'),
  adapt: z.boolean().default(true).describe('Halve or double ρ by how many steps descend.'),
  loss: z
    .enum(['auto', 'direct', 'cg'])
    .default('auto')
    .describe(
      `How to solve the loss. auto: direct if the side that is sent is at most ${SMALL_SIDE}.`,
    ),
});

const isLoss = ({ f }: Term) => f.form?.type === 'squared-l2';

/** The term as a function of x itself, if it is one whose proximal map is known. */
function penaltyOf(term: Term): ProxFunction | undefined {
  const { f, target, operator } = term;
  if (f.set) return undefined;
  if (isDirect(term)) return target ? shifted(f, target) : f;
  const line = operator.structure?.type === 'gradient' && operator.structure.shape.length === 1;
  return line && !target && f.form?.type === 'l1' ? totalVariation(f.form.weight) : undefined;
}

/** Collective. `target` is this rank's part. */
export function beginSlin(
  operator: ShardedOperator,
  target: Float64Array,
  penalties: readonly ProxFunction[],
  settings: z.output<typeof options>,
  beginning: SplitBeginning,
): Slin {
  const side = (operator.domain.sharded ? operator.range : operator.domain).dimension;
  const direct = settings.loss === 'auto' ? side <= SMALL_SIDE : settings.loss === 'direct';
  if (direct && side > MOST_SIDE) {
    const message = `Option loss: direct would factor ${side} × ${side}, and the limit is ${MOST_SIDE}. Use cg.`;
    throw new ProxfleetError('input', message);
  }
  const squares = new Squares(operator, target);
  const D = squares.metric();
  if (!penalties.every((f) => f.proxDiagonal !== undefined)) D.fill(kernels.sum(D) / D.length);
  const solver = !direct ? conjugateGradientLoss : operator.domain.sharded ? kernelLoss : gramLoss;
  return new Slin({ squares, D, penalties, loss: solver(squares, D) }, settings, beginning);
}

export function slinAxis({ rows, columns }: { rows: number; columns: number }) {
  const axis: Axis = rows < columns && rows <= SMALL_SIDE ? 'columns' : 'rows';
  const reason =
    Math.min(rows, columns) <= SMALL_SIDE
      ? 'the other side is short enough to factor'
      : `each product sends ${columns} numbers`;
  return { axis, reason };
}

export const slin: SplitMethod<typeof options> = {
  id: 'slin',
  kinds: ['composite', 'regression'],
  summary: 'Least squares with several penalties, one solved at a time; the objective never rises.',
  paper: 'Du, Lin and Ruszczyński (2016)',
  partitions: {
    rows: 'nothing if the columns are few; else one allreduce like x for each product',
    columns: 'one allreduce, of a vector of rows or one like x, if the rows are few',
  },
  serial: 'The penalties, and the solves with the factor.',
  tolerance: 1e-6,
  options,
  refuses({ terms }) {
    const hard = terms.find((term) => !isLoss(term) && !penaltyOf(term));
    if (hard?.f.set) return `takes no sets, and ${hard.name} has one`;
    if (hard) return `cannot take the operator of ${hard.name} with that function`;
    return terms.some(isLoss) ? undefined : 'needs a squared-l2 term';
  },
  plan({ terms }, settings, asked) {
    const losses = terms
      .filter(isLoss)
      .map((it) => ({ ...it, root: Math.sqrt(it.f.form?.weight ?? 1) }));
    const parts = losses.map(({ root, operator }) =>
      root === 1 ? operator : scaled(root, operator),
    );
    const whole = parts.length > 1 ? vstack(...parts) : parts[0];
    if (asked === 'terms')
      throw new ProxfleetError(
        'input',
        'partition: slin solves one term at a time. Use rows or columns.',
      );
    const preferred = slinAxis(whole);
    const { axis, reason } = asked
      ? { axis: asked === 'rows' ? asked : ('columns' as const), reason: 'the job asks for it' }
      : preferred;
    return {
      partition: axis,
      reason: dividesBy(whole, axis) ? reason : 'the operator does not divide, so ranks repeat it',
      extent: whole[axis],
      visit: (run) => void block(whole, axis, ...run),
      begin(comm, run, beginning) {
        const sharding = { comm, axis, shard: new IndexMap(whole[axis], [run]) };
        const operator = new ShardedOperator(block(whole, axis, ...run), sharding);
        const target = new Float64Array(whole.rows);
        let at = 0;
        for (const { root, operator: part, target: given } of losses) {
          target.set(given?.map((value) => root * value) ?? [], at);
          at += part.rows;
        }
        const penalties = terms.flatMap((term) => (isLoss(term) ? [] : (penaltyOf(term) ?? [])));
        return beginSlin(operator, operator.range.part(target), penalties, settings, beginning);
      },
    };
  },
};
