import { ProxfleetError } from '@proxfleet/core';
import { ShardedOperator, type Operator } from '@proxfleet/operators';
import { drive, type Outcome } from '../driver/drive.js';
import type { Assessment } from '../driver/iteration.js';
import { Verdict } from '../driver/verdict.js';
import { chooseRegressionMethod } from './choice.js';
import type { Penalty } from './problem.js';
import { beginRegression, type RegressionAnswer, type Strength } from './regression-run.js';

export interface RegressOptions extends Strength {
  penalty?: Penalty;
  positive?: boolean;
  intercept?: boolean;
  method?: string;
  options?: Record<string, unknown>;
  tol?: number;
  maxIter?: number;
  /** In seconds. */
  timeLimit?: number;
  start?: Float64Array;
  onProgress?: (assessment: Assessment, iterations: number) => void;
}

/** Minimises ½‖operator·x − target‖² + λ·penalty(x) at once, in the caller's thread. */
export function regress(
  operator: Operator,
  target: Float64Array,
  settings: RegressOptions = {},
): Outcome & RegressionAnswer & { method: string } {
  const {
    penalty = { type: 'l1' },
    positive = false,
    intercept = false,
    timeLimit = Infinity,
  } = settings;
  const whole = new ShardedOperator(operator);
  checkVector('target', target, whole.range.length);
  if (settings.start) checkVector('start', settings.start, whole.domain.length);
  const { rows, columns, complex = false } = operator;
  const method = chooseRegressionMethod(
    { rows, columns, complex, storage: 'operator', penalty, positive },
    settings.method,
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
  if (vector.length === length) return;
  throw new ProxfleetError(
    'input',
    `The ${name} has ${vector.length} numbers, and the operator needs ${length}.`,
  );
}
