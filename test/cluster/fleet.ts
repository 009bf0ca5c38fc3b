import { expect, onTestFinished } from 'vitest';
import { Fleet, until } from '../../tools/cluster/fleet.js';

/** Processes and files that last for one test. */
export function freshFleet() {
  const fleet = new Fleet();
  onTestFinished(() => fleet.close());
  return fleet;
}

/** Checks a result by a duality gap that is computed from the data, apart from the solver. */
export function expectCertified(lasso, result, x = result.x) {
  const { objective, gap } = lasso.judge(x);
  expect(result.status).toBe('converged');
  expect(gap).toBeLessThan(1.01e-6);
  expect(result.objective / objective).toBeCloseTo(1, 9);
}

/** Resolves with the job's status once `test` holds of it. */
export function reaches(client, id, test) {
  return until(`job ${id} to satisfy ${test}`, async () => {
    const status = await client.status(id);
    if (test(status)) return status;
    if (status.ended) throw new Error(`The job ended first: ${JSON.stringify(status)}`);
  });
}

/** A job that never converges, and so runs until it is cancelled. */
export const ENDLESS = {
  rows: 60,
  columns: 240,
  correlation: 0.999999,
  ratio: 1e-9,
  job: { method: 'fista-restart', tol: 1e-15 },
};
