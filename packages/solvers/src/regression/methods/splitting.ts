// The splitting methods at work on a regression. Every rank holds all of x, whatever the partition.
import { expand, Space } from '@proxfleet/collectives/internal';
import { IndexMap } from '@proxfleet/core/internal';
import { compose, gradient, identity, restriction } from '@proxfleet/operators';
import { box, indicator, l1, squaredL2, type ProxFunction } from '@proxfleet/prox/internal';
import { pieceOf, type Piece } from '../../splitting/layout/share.js';
import type { SplitBeginning, SplitIteration } from '../../splitting/method.js';
import { BLOCK_ROWS, type PdfpMethod } from '../../splitting/methods/pdfp.js';
import { beginSlin, slin, slinAxis, SMALL_SIDE } from '../../splitting/methods/slin.js';
import { EVEN } from '../../splitting/pdfp/balance.js';
import { Pdfp } from '../../splitting/pdfp/engine.js';
import type { Term } from '../../splitting/problem.js';
import { cast } from '../../splitting/roles.js';
import { assessAfresh } from '../assess.js';
import type {
  Beginning,
  RegressionIteration,
  RegressionMethod,
  RegressionTraits,
} from '../method.js';
import type { RegressionProblem } from '../problem.js';
import { fusedLasso, isStructured, penaltyParts } from '../structured.js';

/** Begins a method on functions that follow λ, so that a path keeps its norms and factors. */
function tunable(
  problem: RegressionProblem,
  { start, ...rest }: Beginning<unknown>,
  partsAt: (λ: number) => ProxFunction[],
  begin: (parts: ProxFunction[], beginning: SplitBeginning) => SplitIteration,
): RegressionIteration {
  const { domain } = problem.operator;
  let current = partsAt(problem.lambda);
  const parts = current.map((f, k): ProxFunction => {
    const live: ProxFunction = {
      nonnegative: true,
      value: (x) => current[k].value(x),
      prox: (x, step, out) => current[k].prox(x, step, out),
      proxDiagonal: f.proxDiagonal && ((x, steps, out) => current[k].proxDiagonal?.(x, steps, out)),
      separable: f.separable && { grain: 1, part: () => live },
    };
    return live;
  });
  const inner = begin(parts, { ...rest, start: start && expand(domain.save(start)) });
  return {
    interval: inner.interval,
    patience: inner.patience,
    monotone: inner.monotone,
    step: () => inner.step(),
    save: () => inner.save(),
    solution: () => domain.part(inner.solution()),
    assess() {
      const own = inner.assess();
      // The lasso and the elastic net have a stronger certificate than the methods' own.
      const plain = !isStructured(problem.penalty) && problem.lambda > 0;
      return plain ? assessAfresh(problem, domain.part(inner.solution())) : own;
    },
    retune(lambda) {
      problem = { ...problem, lambda };
      current = partsAt(lambda);
      inner.reweigh();
    },
  };
}

export const slinRegression: RegressionMethod<typeof slin.options> = {
  ...slin,
  needsColumns: false,
  penalties: ['l1', 'elastic-net', 'fused', 'group'],
  refuses({ positive, complex }) {
    if (complex) return 'needs real data';
    return positive ? 'takes no constraint such as positive' : undefined;
  },
  partition: slinAxis,
  begin(problem, beginning) {
    const { operator, target, penalty } = problem;
    const joint = penalty.type === 'fused' && !uneven(problem);
    const partsAt = (λ: number) =>
      joint
        ? [fusedLasso(λ, penalty.fusion, false)]
        : penaltyParts(penalty, operator.domain.dimension, λ);
    return tunable(problem, beginning, partsAt, (parts, from) =>
      beginSlin(operator, target, parts, beginning.options, from),
    );
  },
};

/** Collective. Whether the columns' norms differ too much for the fused penalty's joint proximal map. */
function uneven({ columns, operator }: RegressionProblem): boolean {
  const extremes = Float64Array.of(0, -Infinity);
  for (const square of columns?.squares ?? [])
    if (square > 0) extremes.set([Math.max(extremes[0], square), Math.max(extremes[1], -square)]);
  operator.domain.complete(extremes, 'max');
  return extremes[0] > -(EVEN ** 2) * extremes[1];
}

/** The data term's rows or columns on this rank, acting on the whole of x. */
function dataPiece({ operator, target }: RegressionProblem, f: ProxFunction): Piece {
  const { domain, range, local } = operator;
  const shared = { term: 0, from: 0, rows: range.map, target, f };
  if (!domain.sharded) return { ...shared, operator: local, holding: 'own' };
  const mine = Int32Array.from({ length: domain.length }, (_, j) => domain.map.toGlobal(j));
  const picked = compose(local, restriction(domain.dimension, mine));
  return { ...shared, operator: picked, holding: 'summed', rows: new IndexMap(range.dimension) };
}

export function pdfpRegression(method: PdfpMethod): RegressionMethod<PdfpMethod['options']> {
  const implicit = 'blocks' in method.options.shape;
  return {
    ...method,
    needsColumns: false,
    penalties: ['fused', 'group'],
    refuses: ({ complex }) => (complex ? 'needs real data' : undefined),
    partition: ({ rows, columns }) =>
      implicit && rows <= BLOCK_ROWS
        ? { axis: 'columns', reason: 'the rows are solved as one block' }
        : { axis: 'rows', reason: `each pass sends ${columns} numbers` },
    begin(problem, beginning) {
      const { operator, penalty, positive } = problem;
      const { comm, range } = operator;
      const size = operator.domain.dimension;
      const fusion = penalty.type === 'fused' ? penalty.fusion : undefined;
      const apart = fusion !== undefined && uneven(problem);
      const partsAt = (λ: number) => {
        if (fusion === undefined) return penaltyParts(penalty, size, λ);
        return apart ? [l1(λ), l1(λ * fusion)] : [fusedLasso(λ, fusion, positive)];
      };
      return tunable(problem, beginning, partsAt, (parts, from) => {
        const termOf = (f: ProxFunction, k?: number): Term => {
          const map = apart && k === 1 ? gradient([size]) : identity(size);
          return { name: 'penalty', from: 0, operator: map, f };
        };
        // Only the shape of the data term's operator is read; its piece does the products.
        const shape = {
          ...identity(size),
          rows: range.dimension,
          structure: undefined,
          normBound: undefined,
        };
        const data = { name: 'matrix', from: 0, f: squaredL2(), operator: shape };
        const sign = positive && (apart || fusion === undefined) ? [indicator(box(0))] : [];
        const all = [data, ...parts.map(termOf), ...sign.map(termOf)];
        const terms = cast(all, method.scheme).map((it) => method.refine(it, beginning.options));
        const pieces = terms.map((term, k) =>
          k === 0
            ? dataPiece(problem, term.f)
            : pieceOf(term, k, 0, { from: 0, operator: term.operator, holding: 'copied' }),
        );
        // A rank's rows need not end where a block would, so the blocks are counted.
        const [{ implicit: rule }] = terms;
        if (rule) rule.blocks = range.total(Math.ceil(range.length / rule.rows));
        return new Pdfp(
          { domain: new Space(size, { comm }), terms, pieces },
          beginning.options,
          from,
        );
      });
    },
  };
}

/** The method for a fused or group penalty. Where one side is short, it pays to factor that side. */
export function bestForStructure({ rows, columns, positive }: RegressionTraits): string {
  if (rows <= BLOCK_ROWS) return 'pdfp-block-implicit';
  return columns <= SMALL_SIDE && rows >= 4 * columns && !positive ? 'slin' : 'pdfp-dual-data';
}
