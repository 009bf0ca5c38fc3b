import { readFileSync, writeFileSync, symlinkSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { predict, readResult, solve, writeResult } from '@proxfleet/jobs';
import { regress } from '@proxfleet/solvers';
import { describe, expect, it } from 'vitest';
import doubling from './own-operator.js';
import { root, run, scratch } from './support/command.js';
import { randomProblem } from './support/lasso.js';
import { solveOn } from './support/nodes.js';

// With A = 2·I and λ = 4, x is the soft threshold of b/2 at 1.
const own = { kind: 'regression', target: [6, -4, 1, 0, 10, -2], lambda: 4, tol: 1e-12 };
const target = Float64Array.from(own.target);
const answer = [2, -1, 0, 0, 4, 0].map((value) => expect.closeTo(value, 9));
const module = (query = '') => new URL(`own-operator.js${query}`, import.meta.url);

describe("a caller's own operator", () => {
  it('is solved directly, in this thread', () => {
    const { x, status } = regress(doubling, target, { lambda: 4, tol: 1e-12 });
    expect([status, ...x]).toEqual(['converged', ...answer]);
  });

  it.each([
    [target, { lambda: -1 }, /^lambda: /],
    [target, { lambda: 1, alpha: 1 }, /^alpha: λ is already set by lambda/],
    [target, { lamda: 1 }, /lamda/],
    [target.subarray(1), { lambda: 1 }, /target has 5 numbers, and the operator needs 6/],
    [target.with(2, NaN), { lambda: 1 }, /target holds NaN at index 2/],
  ])('refuses bad input %#', (vector, settings, message) => {
    expect(() => regress(doubling, vector, settings)).toThrow(message);
  });

  it('runs in a job as an object on one rank, and as a module on threads', async () => {
    expect([...(await solve({ ...own, matrix: doubling })).x]).toEqual(answer);
    const result = await solve({ ...own, matrix: module() }, { threads: 4 });
    expect([result.ranks, result.partition, ...result.x]).toEqual([4, 'rows', ...answer]);
    await expect(solve({ ...own, matrix: doubling }, { threads: 2 })).rejects.toThrow(
      /URL of its module/,
    );
  });

  it.each([[[3]], [[2, 1]]])(
    'ends the solve with its error when it throws on one of %j ranks',
    async (threads) => {
      await expect(solveOn(threads, { ...own, matrix: module('?fail=5') })).rejects.toThrow(
        'The disk with my matrix is gone.',
      );
      expect((await solveOn(threads, { ...own, matrix: module() })).status).toBe('converged');
    },
  );
});

it('reports progress, and gives the best point when its signal aborts', async () => {
  const controller = new AbortController();
  const objectives = [];
  const job = {
    ...randomProblem(30, 50),
    lambdaRatio: 0.01,
    method: 'fista-restart',
    options: { step: 1e-14 },
  };
  const onProgress = ({ objective }) => objectives.push(objective) === 2 && controller.abort();
  const result = await solve(job, { threads: 2, signal: controller.signal, onProgress });
  expect(result.status).toBe('cancelled');
  expect(result.objective).toBeLessThanOrEqual(objectives[1]);
  expect(objectives[1]).toBeLessThan(objectives[0]);
});

it("never changes a caller's arrays, and reads back what it wrote", async () => {
  const values = Float64Array.of(1e9, 1e9 + 1, 1e9 + 2);
  const shared = new Float64Array(new SharedArrayBuffer(24));
  shared.set(values);
  const matrix = { layout: 'column-major', rows: 3, columns: 1, values: shared };
  const result = await solve({
    kind: 'regression',
    matrix,
    target: [1, 2, 3],
    lambda: 0,
    intercept: true,
  });
  expect(shared).toEqual(values);
  const folder = scratch();
  await writeResult(folder, result);
  expect(await readResult(folder)).toEqual(result);
  expect([...(await predict(folder, matrix)).values]).toEqual(
    [1, 2, 3].map((value) => expect.closeTo(value, 5)),
  );
});

describe('docs/library.md', () => {
  const blocks = [
    ...readFileSync(join(root, 'docs/library.md'), 'utf8').matchAll(/```js\n([^]*?)```/g),
  ].map(([, code]) => code);
  const fileOf = (code) => /^\/\/ (\S+\.mjs)\n/.exec(code)?.[1];

  it.each(blocks.filter((code) => !fileOf(code)))(
    'example %# prints what its comments say',
    async (code) => {
      const cwd = scratch(
        Object.fromEntries(blocks.filter(fileOf).map((text) => [fileOf(text), text])),
      );
      mkdirSync(join(cwd, 'node_modules'));
      symlinkSync(root, join(cwd, 'node_modules/proxfleet'));
      symlinkSync(join(root, 'examples'), join(cwd, 'examples'));
      writeFileSync(join(cwd, 'example.mjs'), code);
      const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, text]) => `${text}\n`).join('');
      expect(promised).not.toBe('');
      expect(await run(process.execPath, ['example.mjs'], { cwd })).toMatchObject({
        code: 0,
        stdout: promised,
      });
    },
  );
});
