// The rules for a regression's settings, which jobs and `regress` share.
import * as z from 'zod';

const share = z.number().min(0).max(1);

/** Lists of indices that count from 0. */
export const groupsSchema = z.array(z.array(z.int().min(0)).min(1)).min(1);

export const penaltySchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('l1') }),
  z.strictObject({ type: z.literal('elastic-net'), l1Ratio: share.default(0.5) }),
  z.strictObject({ type: z.literal('l1-l2'), eta: share.default(1) }),
  z.strictObject({ type: z.literal('lp'), p: z.number().gt(0).max(1).default(0.5) }),
  z.strictObject({ type: z.literal('scad'), a: z.number().gt(2).default(3.7) }),
  z.strictObject({ type: z.literal('fused'), fusion: z.number().min(0).default(1) }),
  z.strictObject({ type: z.literal('group'), groups: groupsSchema }),
]);

/** How much penalty. With none of the first five, cross-validation chooses. */
export const strengthSchema = z.object({
  lambda: z.number().min(0).optional().describe('λ.'),
  alpha: z.number().min(0).optional().describe('λ per row, as in scikit-learn and glmnet.'),
  lambdaRatio: z
    .number()
    .min(0)
    .optional()
    .describe('λ as a share of the smallest that gives x = 0.'),
  radius: z.number().min(0).optional().describe('In place of λ, require ‖x‖₁ ≤ radius.'),
  noise: z
    .number()
    .gt(0, { error: 'expected a number above 0 (an exact fit is a basis-pursuit job)' })
    .optional()
    .describe('Choose λ so that ‖Ax − b‖ ≈ noise, the norm of the whole noise vector.'),
  folds: z
    .int()
    .min(2)
    .max(1000)
    .optional()
    .describe('Folds that choose λ when none is given. Default: 5.'),
  pathLength: z
    .int()
    .min(2)
    .max(10000)
    .optional()
    .describe('Values of λ on the path. Default: 100.'),
  minRatio: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .describe("The path's last λ as a share of its first. Default: chosen from the data."),
});

export type Strength = z.output<typeof strengthSchema>;

const STRENGTHS = ['lambda', 'alpha', 'lambdaRatio', 'radius', 'noise'] as const;
const PATH_FIELDS = ['folds', 'pathLength', 'minRatio'] as const;

/** A refinement that refuses fields which contradict each other. */
export function checkStrength(
  strength: Strength & { penalty: z.output<typeof penaltySchema> },
  context: z.RefinementCtx,
): void {
  const fault = (key: string, message: string) =>
    context.addIssue({ code: 'custom', path: [key], message });
  const [first, second] = STRENGTHS.filter((key) => strength[key] !== undefined);
  if (second) fault(second, `λ is already set by ${first}; give only one of them`);
  const { type } = strength.penalty;
  if (strength.radius !== undefined && type !== 'l1' && type !== 'l1-l2')
    fault(
      'radius',
      `it bounds ‖x‖₁, so it goes with the l1 and l1-l2 penalties, and not with ${type}`,
    );
  for (const key of PATH_FIELDS) {
    if (first && strength[key] !== undefined)
      fault(key, `it helps to choose λ, which ${first} has set`);
  }
}

/** What fixes the strength of the penalty: λ itself, cross-validation along a path, a radius or the noise. */
export type Form = 'lambda' | 'path' | 'radius' | 'noise';

export function formOf(strength: Strength): Form {
  const given = STRENGTHS.find((key) => strength[key] !== undefined);
  if (given === 'radius' || given === 'noise') return given;
  return given ? 'lambda' : 'path';
}
