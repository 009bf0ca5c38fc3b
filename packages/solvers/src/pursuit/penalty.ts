import { lp, scad, type ConcavePenalty } from '@proxfleet/prox/internal';
import * as z from 'zod';
import { penaltySchema } from '../regression/settings.js';

const { options } = penaltySchema;
type Shared<Type> = Extract<
  (typeof options)[number],
  { shape: { type: z.ZodLiteral<Type & string> } }
>;
const shared = <Type extends string>(type: Type) =>
  options.find(({ shape }) => shape.type.value === type) as Shared<Type>;

export const pursuitPenaltySchema = z.discriminatedUnion('type', [
  shared('l1'),
  shared('lp'),
  shared('scad'),
  z.strictObject({ type: z.literal('log') }),
]);

export type PursuitPenalty = z.output<typeof pursuitPenaltySchema>;

/** The penalty on one entry's magnitude. */
export type Term = Pick<ConcavePenalty, 'value' | 'slope'>;

/** 1 for ℓ1, and nothing for a penalty that is no power. */
export function exponentOf(penalty: PursuitPenalty): number | undefined {
  if (penalty.type === 'l1') return 1;
  return penalty.type === 'lp' ? penalty.p : undefined;
}

/** λ is the threshold of `scad` and the scale of `log`, in the units of x. The powers have none. */
export function termOf(penalty: PursuitPenalty, λ: number): Term {
  if (penalty.type === 'scad') return scad(λ, penalty.a);
  if (penalty.type === 'log') return { value: (t) => Math.log1p(t / λ), slope: (t) => 1 / (λ + t) };
  const p = exponentOf(penalty) ?? 1;
  return p === 1 ? { value: (t) => t, slope: () => 1 } : lp(1, p);
}

/** Bounds the slope of a power at zero, by moving it ε to the left. */
export function smoothedSlope(term: Term, ε: number): Term['slope'] {
  return Number.isFinite(term.slope(0)) ? term.slope : (t) => term.slope(t + ε);
}
