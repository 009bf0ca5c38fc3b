import { ProxfleetError, type Axis, type Run } from '@proxfleet/core/internal';
import { dividesBy, workOf } from '@proxfleet/operators/internal';
import { isDirect } from '../../routines/direct.js';
import { EXTENT, WORD_COST } from '../../routines/line.js';
import type { Partition } from '../method.js';
import type { SplitProblem, Term } from '../problem.js';
import { isHeavy, totalWork, type CastTerm } from '../roles.js';

/** The rows of a term, or a block of variables. It can be cut at multiples of `grain`. */
interface Segment {
  size: number;
  grain: number;
  work: number;
}

export interface Division {
  partition: Partition;
  reason: string;
  axis: Axis;
  /** By rows, one for each term, with no work if every rank repeats it. By columns, one a block. */
  segments: Segment[];
}

/** How a term lies when the variables are dealt out. Only a coupling needs its whole result sent. */
export function placement(term: Term, size: number): 'sliced' | 'strips' | 'owned' | 'coupling' {
  const { f, operator } = term;
  const axes = operator.structure?.type === 'gradient' ? operator.structure.shape.length : NaN;
  if (f.separable && isDirect(term)) return 'sliced';
  if (operator.columns < size) return 'owned';
  return f.separable && axes % f.separable.grain === 0 ? 'strips' : 'coupling';
}

/** The variables in one slab of a gradient's first axis. */
export function slabOf({ operator: { structure, columns } }: Term): number {
  return structure?.type === 'gradient' ? columns / structure.shape[0] : columns;
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

function byRows(terms: readonly CastTerm[], whole: boolean): Segment[] {
  return terms.map((term) => {
    const { operator, f, role, implicit } = term;
    const divisible = !whole && dividesBy(operator, 'rows');
    const dealt = role !== 'primal' && (whole || isHeavy(term));
    const grain = (divisible && (implicit?.rows ?? f.separable?.grain)) || operator.rows;
    return { size: operator.rows, grain, work: dealt ? workOf(operator) + operator.rows : 0 };
  });
}

function byColumns({ size, blocks }: SplitProblem, terms: readonly CastTerm[]): Segment[] {
  let end = 0;
  const segments = blocks.map((length) => ({ from: (end += length) - length, size: length }));
  const grainOf = (term: CastTerm) => {
    const place = placement(term, size);
    if (place === 'sliced') return term.f.separable?.grain ?? 1;
    if (place === 'strips') return slabOf(term);
    return place === 'owned' || term.role === 'primal' ? term.operator.columns : 1;
  };
  return segments.map(({ from, size: length }) => {
    const here = terms.filter((term) => term.from === from || term.operator.columns === size);
    const work = here.reduce(
      (sum, { operator }) => sum + (workOf(operator) * length) / operator.columns,
      length,
    );
    const grain = here.map(grainOf).reduce((a, b) => (a * b) / gcd(a, b), 1);
    return { size: length, grain, work };
  });
}

/** The partition asked for, or else the one with the least that is sent or left to one rank. */
export function divide(
  problem: SplitProblem,
  terms: readonly CastTerm[],
  asked?: Partition,
): Division {
  const { size, blocks } = problem;
  const [rows, columns] = [byRows(terms, asked === 'terms'), byColumns(problem, terms)];
  const couplings = terms.filter((term) => placement(term, size) === 'coupling');
  const words = couplings.reduce((sum, { operator }) => sum + operator.rows, 0);
  const largestLump = (segments: Segment[]) =>
    segments.reduce((most, it) => Math.max(most, it.work * Math.min(1, it.grain / it.size)), 0);
  const repeated = {
    rows: totalWork(terms.filter((_, k) => rows[k].work === 0)) + size,
    columns: totalWork(couplings.filter(({ operator }) => !dividesBy(operator, 'columns'))),
  };
  const columnsWin =
    blocks.length > 1
      ? words <= 4 * size
      : WORD_COST * words + repeated.columns + largestLump(columns) <
        WORD_COST * size + repeated.rows + largestLump(rows);
  const uncut = blocks.length === 1 && columns[0].grain >= size;
  const byVariables = asked ? asked !== 'rows' && asked !== 'terms' : columnsWin && !uncut;
  const reason = (sent: number) =>
    asked ? 'the job asks for it' : `each pass sends about ${sent} numbers`;
  if (!byVariables) {
    const cut = rows.some(({ work, grain, size }) => work > 0 && grain < size);
    return {
      partition: cut ? 'rows' : 'terms',
      reason: reason(size),
      axis: 'rows',
      segments: rows,
    };
  }
  if (uncut && size > 1) {
    const cause = 'a function or set on x itself ties all the variables together';
    throw new ProxfleetError('input', `partition: ${cause}. Use rows or terms.`);
  }
  const strips = terms.filter((term) => placement(term, size) === 'strips');
  const edges = strips.reduce((sum, term) => sum + (slabOf(term) * term.operator.rows) / size, 0);
  const partition = blocks.length > 1 ? 'blocks' : edges > strips.length ? 'strips' : 'columns';
  return { partition, reason: reason(words + edges), axis: 'columns', segments: columns };
}

/** The part of each segment that a run of the line stands for. Runs that touch give parts that do. */
export function partsOf({ segments }: Division, run: Run): Run[] {
  const total = segments.reduce((sum, { work }) => sum + work, 0);
  let before = 0;
  return segments.map(({ size, grain, work }): Run => {
    if (work === 0) return [0, size];
    const cut = (place: number) => {
      const share = place >= EXTENT ? 1 : ((total * place) / EXTENT - before) / work;
      const nearest = grain * Math.round((Math.max(0, share) * size) / grain);
      return share >= 1 ? size : Math.min(size, nearest);
    };
    const part = [cut(run[0]), cut(run[1])] as const;
    before += work;
    return part;
  });
}
