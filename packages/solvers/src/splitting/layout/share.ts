import { Space, type Communicator } from '@proxfleet/collectives/internal';
import { IndexMap, type Run } from '@proxfleet/core/internal';
import { block, identity, leadingGradient, type Operator } from '@proxfleet/operators/internal';
import type { ProxFunction } from '@proxfleet/prox';
import type { SplitProblem, Term } from '../problem.js';
import type { CastTerm } from '../roles.js';
import { partsOf, placement, slabOf, type Division } from './division.js';

/** Some rows of a term, as one rank holds them. */
export interface Piece {
  /** Its place among the terms. */
  term: number;
  rows: IndexMap;
  /** Where its variables start in this rank's part of x. */
  from: number;
  operator: Operator;
  target?: Float64Array;
  f: ProxFunction;
  /** `own`: on this rank alone. `copied`: alike on all. `summed`: on all, and their products add. */
  holding: 'own' | 'copied' | 'summed';
}

/** A problem as one rank sees it. Every rank has a piece of every term, if only an empty one. */
export interface Share {
  domain: Space;
  terms: readonly CastTerm[];
  pieces: Piece[];
}

type Holding = Pick<Piece, 'from' | 'operator' | 'holding'>;

/** The piece whose operator gives the term's rows from `first` on. */
export function pieceOf(whole: Term, term: number, first: number, holding: Holding): Piece {
  const end = first + holding.operator.rows;
  const entire = end - first === whole.operator.rows;
  return {
    ...holding,
    term,
    rows: new IndexMap(whole.operator.rows, [[first, end]]),
    target: whole.target?.subarray(first, end),
    f: entire || end === first ? whole.f : (whole.f.separable?.part(first, end) ?? whole.f),
  };
}

function variablesOf(division: Division, run: Run): Run {
  const parts = partsOf(division, run);
  const [from, to] = [0, 1].map((end) => parts.reduce((sum, part) => sum + part[end], 0));
  return [from, to];
}

/** Collective. */
export function shareOf(
  problem: SplitProblem,
  terms: readonly CastTerm[],
  division: Division,
  run: Run,
  comm: Communicator,
): Share {
  if (division.axis === 'rows') {
    const domain = new Space(problem.size, { comm });
    return { domain, terms, pieces: piecesOf(problem, terms, division, run) };
  }
  const variables = variablesOf(division, run);
  const starts = comm.allgather(Float64Array.of(variables[0])).map(([start]) => start);
  const cuts = [...new Set(starts)].filter((cut) => cut > 0 && cut < problem.size);
  const domain = new Space(problem.size, { comm, shard: new IndexMap(problem.size, [variables]) });
  return { domain, terms, pieces: piecesOf(problem, terms, division, run, cuts) };
}

/** `cuts` are where one rank's variables end and the next one's begin. */
export function piecesOf(
  { size }: SplitProblem,
  terms: readonly CastTerm[],
  division: Division,
  run: Run,
  cuts: number[] = [],
): Piece[] {
  if (division.axis === 'rows') {
    return partsOf(division, run).map(([first, end], k) => {
      const { from, operator: whole } = terms[k];
      const holding = division.segments[k].work === 0 ? 'copied' : 'own';
      const operator = holding === 'own' ? block(whole, 'rows', first, end) : whole;
      return pieceOf(terms[k], k, first, { from, operator, holding });
    });
  }
  const [start, end] = variablesOf(division, run);
  /** Of an operator whose variables start at `from`, the columns that this rank has. */
  const mine = (from: number, { columns }: Operator) => {
    const [low, high] = [start, end].map((at) => Math.min(Math.max(at - from, 0), columns));
    return { low, high, from: Math.min(Math.max(from - start, 0), end - start) };
  };
  const summed = (first: number, whole: Operator): Holding => {
    const { low, high, from } = mine(first, whole);
    return { from, operator: block(whole, 'columns', low, high), holding: 'summed' };
  };
  return terms.flatMap((term, k) => {
    const { low, high, from } = mine(term.from, term.operator);
    const own = (first: number, operator: Operator) =>
      pieceOf(term, k, first, { from, operator, holding: 'own' });
    const { structure, rows } = term.operator;
    const place = placement(term, size);
    if (place === 'sliced') return own(low, identity(high - low));
    if (place === 'owned') return own(0, block(term.operator, 'rows', 0, high > low ? rows : 0));
    if (place === 'coupling' || structure?.type !== 'gradient')
      return pieceOf(term, k, 0, summed(term.from, term.operator));

    // The slab before a cut needs the slab after it, so its differences are a small coupling.
    const [slab, axes, rest] = [slabOf(term), rows / size, structure.shape.slice(1)];
    const slabs = (high - low) / slab;
    const inner =
      slabs === 0 ? identity(0) : leadingGradient([slabs, ...rest], slabs - Number(high < size));
    const edge = leadingGradient([2, ...rest], 1);
    return [
      own(low * axes, inner),
      ...cuts.map((cut) => pieceOf(term, k, (cut - slab) * axes, summed(cut - slab, edge))),
    ];
  });
}
