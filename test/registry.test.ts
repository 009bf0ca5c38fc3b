// Every registered method, on every example of its kinds that it accepts, must give one answer
// however it is spread out or interrupted. A new method joins by being registered.
import { parseJob, scanJob } from '@proxfleet/jobs';
import { describeMethods } from '@proxfleet/solvers';
import { describe, expect, it } from 'vitest';
import { chain, draw } from './splitting/families.js';
import { randomProblem, relativeError, stored } from './support/lasso.js';
import { solveOn, stopOn } from './support/nodes.js';

const wide = randomProblem(70, 260);
const tall = randomProblem(400, 150, { density: 0.3 });
const small = randomProblem(30, 40);

const examples = {
  regression: [
    { ...wide, lambdaRatio: 0.01, partition: 'columns' },
    { ...wide, lambdaRatio: 0.02, partition: 'rows', penalty: { type: 'l1-l2' } },
    {
      ...tall,
      matrix: stored(tall.matrix, 'csr'),
      lambdaRatio: 0.003,
      intercept: true,
      partition: 'rows',
    },
    { ...small, lambdaRatio: 0.1, penalty: { type: 'fused' }, partition: 'columns' },
    {
      ...small,
      lambdaRatio: 0.1,
      penalty: { type: 'group', groups: chain(9, 4, 8) },
      partition: 'rows',
    },
  ],
  composite: [
    { ...draw('image', 1), partition: 'strips' },
    { ...draw('fused', 1), partition: 'rows' },
  ],
  'multi-block': [draw('mixedBlocks', 3)],
};

async function accepted(job) {
  try {
    return Boolean(await scanJob(parseJob(job)));
  } catch (error) {
    if (error.code === 'input' && error.message.startsWith(job.method)) return false;
    throw error;
  }
}

function expectSame(result, reference) {
  expect(result.status).toBe('converged');
  expect(result.certificate.value).toBeLessThanOrEqual(result.certificate.tolerance);
  expect(Math.abs(result.objective - reference.objective)).toBeLessThanOrEqual(
    1e-7 * reference.objective,
  );
  expect(relativeError(result.x, reference.x)).toBeLessThan(1e-5);
}

describe.each(describeMethods())('$id', async ({ id, kinds }) => {
  const offered = kinds
    .flatMap((kind) => examples[kind])
    .map((job) => ({ ...job, method: id, tol: 1e-8 }));
  const verdicts = await Promise.all(offered.map(accepted));
  const jobs = offered.filter((_, k) => verdicts[k]);

  it('accepts an example of each of its kinds', () => {
    expect(new Set(jobs.map(({ kind }) => kind))).toEqual(new Set(kinds));
  });

  it.each(jobs)('gives one answer to example %# on 1 rank, 3 threads and 2 nodes', async (job) => {
    const reference = await solveOn([1], job);
    for (const threads of [[1], [3], [2, 1]]) {
      const [result, again] = [await solveOn(threads, job), await solveOn(threads, job)];
      expectSame(result, reference);
      expect(again.x).toEqual(result.x);
      expect(result).toMatchObject({ method: id, nodes: threads.length });
      expect(result.bytesSent > 0).toBe(threads.length > 1);
    }
  });

  it.each(jobs)('takes up example %# on other ranks where it was stopped', async (job) => {
    const reference = await solveOn([1], job);
    const steps = Math.floor(reference.iterations / 2);
    for (const [before, after] of [
      [[3], [1, 1]],
      [[2, 1], [1]],
    ]) {
      const { result: stopped, checkpoint } = await stopOn(before, job, steps);
      expect(stopped).toMatchObject({ status: 'iteration-limit', iterations: steps });
      const progress = [];
      const resumed = await solveOn(after, job, {
        resume: checkpoint,
        onProgress: (news) => progress.push(news),
      });
      expectSame(resumed, reference);
      const { result: fresh } = await stopOn([1], job, 0);
      expect(progress[0].iterations).toBe(steps);
      if (steps > 0) expect(progress[0].objective).not.toBe(fresh.objective);
    }
  });
});
