// Every registered method, on every example of its kinds that it accepts, must give one answer
// however it is spread out or interrupted. A new method joins by being registered.
import { parseJob, scanJob } from '@proxfleet/jobs/internal';
import { describeMethods } from '@proxfleet/solvers';
import { describe, expect, it } from 'vitest';
import { relativeError } from './support/lasso.js';
import { solveOn, stopOn } from './support/nodes.js';

// Each file in registry/ lists jobs. A method that some of them name gets those in place of the
// others of their kind.
const files = import.meta.glob('./registry/*.ts', { eager: true, import: 'default' });
const examples = Object.values(files).flat();

async function accepted(job) {
  try {
    return Boolean(await scanJob(parseJob(job)));
  } catch (error) {
    if (error.code === 'input' && error.message.startsWith(job.method)) return false;
    throw error;
  }
}

const references = new Map();

/** The job's result on one rank. */
async function referenceOf(job) {
  if (!references.has(job)) references.set(job, await solveOn([1], job));
  return references.get(job);
}

function expectSame(result, reference) {
  const { status, certificate } = result;
  expect(status).toBe(reference.certificate ? 'converged' : 'completed');
  if (certificate) expect(certificate.value).toBeLessThanOrEqual(certificate.tolerance);
  expect(Math.abs(result.objective - reference.objective)).toBeLessThanOrEqual(
    1e-7 * Math.abs(reference.objective),
  );
  expect(relativeError(result.x, reference.x)).toBeLessThan(1e-5);
}

describe.each(describeMethods())('$id', async ({ id, kinds }) => {
  const offered = kinds.flatMap((kind) => {
    const named = examples.filter((job) => job.kind === kind && job.method === id);
    const general = examples.filter((job) => job.kind === kind && !job.method);
    return (named.length > 0 ? named : general).map((job) => ({ tol: 1e-8, ...job, method: id }));
  });
  const verdicts = await Promise.all(offered.map(accepted));
  const jobs = offered.filter((_, k) => verdicts[k]);

  it('accepts an example of each of its kinds', () => {
    expect(new Set(jobs.map(({ kind }) => kind))).toEqual(new Set(kinds));
  });

  it.each(jobs)('gives one answer to example %# on 1 rank, 3 threads and 2 nodes', async (job) => {
    const reference = await referenceOf(job);
    for (const threads of [[1], [3], [2, 1]]) {
      const result = await solveOn(threads, job);
      const again = String(threads) === '1' ? reference : await solveOn(threads, job);
      expectSame(result, reference);
      expect(again.x).toEqual(result.x);
      expect(result).toMatchObject({ method: id, nodes: threads.length });
      expect(result.bytesSent > 0).toBe(threads.length > 1);
    }
  });

  it.each(jobs)('takes up example %# on other ranks where it was stopped', async (job) => {
    const reference = await referenceOf(job);
    const steps = Math.floor(reference.iterations / 2);
    const fresh = [];
    await stopOn([1], job, 0, { onProgress: (news) => fresh.push(news) });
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
      expect(progress[0].iterations).toBe(steps);
      if (steps > 0) expect(progress[0].objective).not.toBe(fresh[0].objective);
    }
  });
});
