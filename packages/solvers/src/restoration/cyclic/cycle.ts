import * as z from 'zod';

/** Past this length the default stride no longer keeps a cycle's rounding small. */
const LONGEST_BY_DEFAULT = 50;

const coprime = (a: number, b: number): boolean => (b === 0 ? a === 1 : coprime(b, a % b));

export const cycleOptions = z
  .object({
    cycle: z.int().min(1).max(1000).default(19).describe('Steps in a cycle, n.'),
    stride: z
      .int()
      .min(1)
      .optional()
      .describe('κ, coprime to n, which orders the step lengths. Default: the nearest to 0.6n.'),
    guard: z
      .boolean()
      .default(true)
      .describe('Undo and halve a cycle that gains less than its first step.'),
  })
  .refine(({ cycle, stride }) => stride === undefined || coprime(cycle, stride), {
    path: ['stride'],
    error: 'it must have no factor in common with the cycle',
  })
  .refine(({ cycle, stride }) => stride !== undefined || cycle <= LONGEST_BY_DEFAULT, {
    path: ['cycle'],
    error: `a cycle of more than ${LONGEST_BY_DEFAULT} steps needs a stride too`,
  });

export type CycleOptions = z.output<typeof cycleOptions>;

export function defaultStride(n: number): number {
  const miss = (κ: number) => Math.abs(κ - 0.6 * n);
  return Array.from({ length: n }, (_, k) => k + 1)
    .filter((κ) => coprime(n, κ))
    .reduce((best, κ) => (miss(κ) < miss(best) ? κ : best));
}

/** τ for step i of a cycle, in units of 1/‖B‖². */
export function stepLength(n: number, κ: number, i: number): number {
  return Math.cos((Math.PI * (2 * ((i * κ) % n) + 1)) / (4 * n + 2)) ** -2;
}
