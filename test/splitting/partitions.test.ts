// However a problem is dealt out, also where some ranks get nothing of a term, the answer is the same.
import { describeMethods } from '@proxfleet/solvers';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { relativeError } from '../support/lasso.js';
import { solveOn } from '../support/nodes.js';
import { draw, families } from './families.js';

const methods = describeMethods()
  .filter(({ kinds }) => kinds.includes('composite'))
  .map(({ id }) => id);

const refused = (error) => {
  fc.pre(!/^slin|^partition|no multi-block method "slin"/.test(error.message));
  throw error;
};

it('takes the steps of one rank, on any ranks and partition', async () => {
  const cases = fc.record({
    family: fc.constantFrom(...Object.keys(families)),
    method: fc.constantFrom(...methods),
    partition: fc.constantFrom('rows', 'terms', 'columns'),
    threads: fc.constantFrom([2], [3], [2, 1], [1, 3]),
  });
  const agrees = async ({ family, threads, ...choices }) => {
    const job = { ...draw(family, 1), ...choices, tol: 0, maxIter: 30 };
    const [alone, shared] = [await solveOn([1], job).catch(refused), await solveOn(threads, job)];
    expect(relativeError([1, ...shared.x], [1, ...alone.x])).toBeLessThan(1e-8);
    expect(shared.objective).toBeCloseTo(alone.objective, 5);
  };
  await fc.assert(fc.asyncProperty(cases, agrees), { numRuns: 150 });
});
