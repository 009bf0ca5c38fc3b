import { ProxfleetError, type Run } from '@proxfleet/core/internal';
import { block, dividesBy, workOf, type Operator } from '@proxfleet/operators/internal';
import { isDirect } from '../../routines/direct.js';
import { cut, placesOf, WORD_COST } from '../../routines/line.js';
import type { Constraint, FeasibilityProblem } from '../problem.js';

export const FEASIBILITY_PARTITIONS = ['sets', 'rows', 'columns'] as const;
export type FeasibilityPartition = (typeof FEASIBILITY_PARTITIONS)[number];

/**
 * Where a constraint's operator·x lives: on one rank, on each rank alike, or in slices. Or it is
 * `summed` from the ranks' columns, after which each rank has it alike.
 */
export type Holding = 'owned' | 'repeated' | 'sliced' | 'summed';

export interface Division {
  partition: FeasibilityPartition;
  reason: string;
  holdings: Holding[];
  /** For each owned constraint, the place on the line whose rank gets it. */
  places: number[];
}

/** Only a constraint with this share of the work is cut, so that few need rounds of their own. */
const LARGE = 1 / 16;
/** A round costs about as much as sending this many numbers. */
const ROUND = 200;

const workIn = ({ operator }: Constraint) => workOf(operator) + 4 * operator.rows;
const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);

/** The numbers that projecting on a set sends when its vector is in slices. */
function wordsToProject({ set, operator }: Constraint): number {
  if (set.intervals) return 0;
  return ROUND + (set.part ? 0 : operator.rows);
}

/** The holdings under a partition, and a guess at the time of a step on a few ranks. */
function arrange(problem: FeasibilityProblem, partition: FeasibilityPartition, repeat: boolean) {
  const { constraints, size } = problem;
  const work = total(constraints.map(workIn));
  const holdings = constraints.map((constraint): Holding => {
    if (partition === 'columns') return isDirect(constraint) ? 'sliced' : 'summed';
    if (isDirect(constraint)) return repeat ? 'repeated' : 'owned';
    const large = workIn(constraint) >= LARGE * work && dividesBy(constraint.operator, 'rows');
    return partition === 'rows' && large ? 'sliced' : 'owned';
  });
  const held = (holding: Holding) => constraints.filter((_, k) => holdings[k] === holding);
  const words =
    total(held('sliced').map(wordsToProject)) +
    (partition === 'columns' ? total(held('summed').map(({ operator }) => operator.rows)) : size);
  const uncut = held('summed').filter(({ operator }) => !dividesBy(operator, 'columns'));
  const serial =
    total([...held('repeated'), ...uncut].map(workIn)) +
    held('owned').reduce((most, constraint) => Math.max(most, workIn(constraint)), 0);
  return { partition, holdings, words, cost: WORD_COST * words + serial };
}

/**
 * The partition asked for, or else the one with the least that is sent or left to one rank.
 * `repeat` keeps the sets on x itself with every rank that has all of x.
 */
export function divide(
  problem: FeasibilityProblem,
  repeat: boolean,
  asked?: FeasibilityPartition,
): Division {
  if (asked === 'columns' && problem.superiorize) {
    const message = 'partition: superiorize needs all of x on each rank. Use rows or sets.';
    throw new ProxfleetError('input', message);
  }
  const possible = FEASIBILITY_PARTITIONS.filter((it) => it !== 'columns' || !problem.superiorize);
  const { partition, holdings, words } = (asked ? [asked] : possible)
    .map((it) => arrange(problem, it, repeat))
    .reduce((best, next) => (next.cost < best.cost ? next : best));
  const works = problem.constraints.map((it, k) => (holdings[k] === 'owned' ? workIn(it) : 0));
  const reason = asked ? 'the job asks for it' : `each step sends about ${words} numbers`;
  return { partition, reason, holdings, places: placesOf(works) };
}

/** What a run of the line holds of each operator; nothing where another run owns it. */
export function blocksOf(
  { constraints, size }: FeasibilityProblem,
  { partition, holdings, places }: Division,
  run: Run,
): (Operator | undefined)[] {
  return constraints.map(({ operator }, k) => {
    if (partition === 'columns') return block(operator, 'columns', ...cut(size, run));
    if (holdings[k] === 'sliced') return block(operator, 'rows', ...cut(operator.rows, run));
    const mine = holdings[k] === 'repeated' || (run[0] <= places[k] && places[k] < run[1]);
    // Even an empty block is taken, which tells a loader to skip the matrix.
    const taken = block(operator, 'rows', 0, mine ? operator.rows : 0);
    return mine ? taken : undefined;
  });
}
