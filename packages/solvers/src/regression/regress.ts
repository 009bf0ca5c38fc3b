import { ProxfleetError } from '@proxfleet/core';
import { ShardedOperator, type Operator } from '@proxfleet/operators/internal';
import * as z from 'zod';
import { drive, type Outcome } from '../driver/drive.js';
import type { Assessment } from '../driver/iteration.js';
import { Verdict } from '../driver/verdict.js';
import { chooseRegressionMethod } from './choice.js';
import { beginRegression, type RegressionAnswer } from './regression-run.js';
import { checkStrength, formOf, penaltySchema, strengthSchema } from './settings.js';

const limit = z.number().min(0).optional();

const settingsSchema = z
  .strictObject({
    ...strengthSchema.shape,
    penalty: penaltySchema.default({ type: 'l1' }),
    positive: z.boolean().default(false),
    intercept: z.boolean().default(false),
    method: z.string().optional(),
    options: z.record(z.string(), z.unknown()).optional(),
    tol: limit,
    maxIter: z.int().min(0).optional(),
    /** In seconds. */
    timeLimit: limit,
    start: z.custom<Float64Array>((value) => value instanceof Float64Array).optional(),
    onProgress: z
      .custom<(assessment: Assessment, iterations: number) => void>(
        (value) => typeof value === 'function',
      )
      .optional(),
  })
  .superRefine(checkStrength);

export type RegressOptions = z.input<typeof settingsSchema>;

/** Minimises ½‖operator·x − target‖² + λ·penalty(x) at once, in the caller's thread. */
export function regress(
  operator: Operator,
  target: Float64Array,
  given: RegressOptions = {},
): Outcome & RegressionAnswer & { method: string } {
  const { data: settings, error } = settingsSchema.safeParse(given);
  if (!settings) {
    const [{ path, message }] = error.issues;
    throw new ProxfleetError('input', `${path.join('.') || 'The settings'}: ${message}.`);
  }
  const { penalty, positive, intercept, timeLimit = Infinity } = settings;
  for (const key of ['positive', 'intercept'] as const) {
    if (operator.complex && settings[key])
      throw new ProxfleetError('input', `The operator is complex, and ${key} needs real data.`);
  }
  const whole = new ShardedOperator(operator);
  checkVector('target', target, whole.range.length);
  if (settings.start) checkVector('start', settings.start, whole.domain.length);
  const { rows, columns, complex = false } = operator;
  const method = chooseRegressionMethod(
    { rows, columns, complex, storage: 'operator', penalty, positive, form: formOf(settings) },
    settings.method,
    settings.options,
  );

  const deadline = performance.now() + 1000 * timeLimit;
  whole.comm.judge = () => (performance.now() < deadline ? Verdict.proceed : Verdict.timeUp);
  const tolerance = settings.tol ?? method.tolerance;
  const parts = { operator: whole, target, penalty, positive, intercept, standardize: false };
  const run = beginRegression(method, parts, { ...settings, tolerance });
  const { maxIter: maxIterations, onProgress: onAssessment } = settings;
  const outcome = drive(run.iteration, whole.comm, { tolerance, maxIterations, onAssessment });
  return { ...outcome, ...run.conclude(outcome.x), method: method.id };
}

function checkVector(name: string, vector: Float64Array, length: number): void {
  const refusal = (cause: string) => new ProxfleetError('input', `The ${name} ${cause}.`);
  if (!(vector instanceof Float64Array)) throw refusal('must be a Float64Array');
  if (vector.length !== length)
    throw refusal(`has ${vector.length} numbers, and the operator needs ${length}`);
  const at = vector.findIndex((value) => !Number.isFinite(value));
  if (at >= 0) throw refusal(`holds ${vector[at]} at index ${at}`);
}
