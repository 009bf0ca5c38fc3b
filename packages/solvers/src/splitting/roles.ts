import { workOf } from '@proxfleet/operators/internal';
import { isDirect } from '../routines/direct.js';
import type { Term } from './problem.js';

/** How PDFP meets a term: by its gradient (f₁), by its proximal map (f₃), or through a multiplier. */
export type Role = 'smooth' | 'primal' | 'dual';

export interface Scheme {
  /** Whether differentiable terms go into f₁; `alone`: unless that costs a second round a pass. */
  gradients: boolean | 'alone';
  /** What may go into f₃. */
  primal: 'nothing' | 'sets' | 'anything';
}

export interface CastTerm extends Term {
  role: Role;
  /** For a dual least-squares term that is solved exactly, in blocks of up to this many rows. */
  implicit?: { rows: number; blocks: number };
}

/** Whether a term's products cost enough to be dealt out. */
export const isHeavy = ({ operator }: Term): boolean => !operator.structure;

/** The roles depend on the problem alone, so a checkpoint fits any ranks and partition. */
export function cast(terms: readonly Term[], { gradients, primal }: Scheme): CastTerm[] {
  const twoRounds = terms.some((term) => isHeavy(term) && !term.f.smooth);
  const differentiate = gradients === 'alone' ? !twoRounds : gradients;
  const roles = terms.map(({ f }): Role => (f.smooth && differentiate ? 'smooth' : 'dual'));
  const taken = new Map<number, Term[]>();
  // Sets come first, so that x lies in them exactly, and then the functions that make exact zeros.
  const rank = ({ f }: Term) => (f.set ? 0 : f.smooth ? 2 : 1);
  for (const term of terms.toSorted((a, b) => rank(a) - rank(b))) {
    const k = terms.indexOf(term);
    const allowed = primal === 'anything' || (primal === 'sets' && term.f.set);
    if (!allowed || roles[k] !== 'dual' || !isDirect(term)) continue;
    const others = taken.get(term.from) ?? [];
    if (others.length > 1 || !others.every((other) => joint(term, other))) continue;
    taken.set(term.from, [...others, term]);
    roles[k] = 'primal';
  }
  return terms.map((term, k) => ({ ...term, role: roles[k] }));
}

/** In one dimension, clipping a proximal point gives that of the function on the interval. */
function joint({ f }: Term, { f: other }: Term): boolean {
  return !f.set && f.separable?.grain === 1 && other.set?.intervals !== undefined;
}

export function totalWork(terms: readonly Term[]): number {
  return terms.reduce((sum, { operator }) => sum + workOf(operator), 0);
}

/** A nonsmooth function of x itself that f₃ does not hold, so x only nears its zeros. */
export function makesZeros(term: CastTerm): boolean {
  return term.role === 'dual' && isDirect(term) && !(term.target ?? term.f.set ?? term.f.smooth);
}
