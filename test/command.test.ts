// The built command, as a user meets it.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readResult } from '@proxfleet/jobs';
import { availableBackends } from '@proxfleet/kernels';
import { describe, expect, it } from 'vitest';
import { proxfleet, root, scratch } from './support/command.js';
import { randomProblem } from './support/lasso.js';

const line = 'x,noise,y\n1,0,2\n2,0,4\n3,0,6\n4,0,8\n5,0,10\n';
const houses = [join(root, 'examples/houses.csv'), '--target', 'price'];
const read = (...path) => readFileSync(join(...path), 'utf8');

/** A job that goes on until it is stopped: its steps are far too short to get anywhere. */
const endless = JSON.stringify({
  ...randomProblem(30, 50),
  lambdaRatio: 0.01,
  method: 'fista-restart',
  options: { step: 1e-14 },
});

describe('fit', () => {
  it("writes the contract's files, leaves others alone, and predicts from them", async () => {
    const cwd = scratch({
      'line.csv': line,
      'new.csv': 'noise,x\n7,10\n7,0\n',
      'notes.txt': 'mine',
    });
    const { code, stdout } = await proxfleet(
      'fit line.csv --target y --lambda 1 --out . --json'.split(' '),
      { cwd },
    );
    expect(code).toBe(0);
    expect(stdout).toBe(read(cwd, 'result.json'));
    expect(JSON.parse(stdout)).toMatchObject({
      version: 1,
      status: 'converged',
      method: 'working-set',
      objective: expect.closeTo(1.95, 9),
      certificate: { kind: 'duality-gap', tolerance: 1e-6 },
      lambda: 1,
      intercept: expect.closeTo(0.3, 9),
      seconds: { load: expect.any(Number), solve: expect.any(Number), total: expect.any(Number) },
      ranks: 1,
      nodes: 1,
      backend: availableBackends()[0],
      bytesSent: 0,
      recoveries: 0,
    });
    expect(readdirSync(cwd)).toEqual(expect.arrayContaining(['coefficients.csv', 'x.npy']));
    expect(read(cwd, 'notes.txt')).toBe('mine');
    const rows = read(cwd, 'coefficients.csv')
      .trim()
      .split('\n')
      .map((row) => row.split(','));
    expect(rows.map(([name]) => name)).toEqual(['name', 'x', 'noise']);
    expect(Number(rows[1][1])).toBeCloseTo(1.9, 9);

    const predicted = await proxfleet(['predict', '.', 'new.csv'], { cwd });
    expect(predicted.stdout.trim().split('\n').map(Number)).toEqual([
      expect.closeTo(19.3, 8),
      expect.closeTo(0.3, 8),
    ]);
  });

  it('chooses λ by cross-validation and names the largest coefficients', async () => {
    const cwd = scratch();
    const { code, stdout, stderr } = await proxfleet(
      ['fit', ...houses, '--standardize', '--threads', 2],
      { cwd },
    );
    expect(code).toBe(0);
    expect(stderr).toMatch(/120 rows.*\nSolving with working-set on 2 threads/);
    // The example was made with 2.4 for the area and −14 for the distance to a station.
    expect(stdout).toMatch(/by cross-validation[^]*station_km +-1[2-5]\.[^]*area +2\.[34]/);
    const path = read(cwd, 'proxfleet-out/path.csv').trim().split('\n');
    expect(path).toHaveLength(101);
    expect(path.filter((row) => row.endsWith(',1'))).toHaveLength(1);
  });

  it('takes its target from another file', async () => {
    const cwd = scratch({ 'a.csv': '1\n2\n3\n4\n5\n', 'b.csv': '2\n4\n6\n8\n10\n' });
    const { stdout } = await proxfleet('fit a.csv --target b.csv --alpha 1 --json'.split(' '), {
      cwd,
    });
    expect(JSON.parse(stdout)).toMatchObject({ lambda: 5, intercept: expect.closeTo(1.5, 9) });
  });

  // With A = I and λ = 1, a group's norm falls by the root of its size. Fusion moves each run of the
  // target toward its neighbour by 1 over its length, and then every entry is shrunk by 1.
  it.each([
    ['--groups 0-3', [6 - Math.SQRT2, 6 - Math.SQRT2, 0, 0]],
    ['--groups [[0],[1],[2,3]]', [5, 5, 0, 0]],
    ['--groups groups.csv', [5, 5, 0, 0]],
    ['--penalty fused', [4.5, 4.5, 0, 0]],
    ['--fusion 2', [4, 4, 0, 0]],
  ])('fits with %s', async (flags, x) => {
    const cwd = scratch({
      'steps.csv': 'a,b,c,d,y\n1,0,0,0,6\n0,1,0,0,6\n0,0,1,0,0\n0,0,0,1,0\n',
      'groups.csv': '\uFEFFsep=;\r\n0;1\r\n2.0;3.00e+00\r\n',
    });
    const line = `fit steps.csv --target y --no-intercept --lambda 1 --tol 1e-12 --out . ${flags}`;
    expect(await proxfleet(line.split(' '), { cwd })).toMatchObject({ code: 0 });
    expect([...(await readResult(cwd)).x]).toEqual(x.map((value) => expect.closeTo(value, 4)));
  });

  it.each([
    ['--radius 3', [2, -1, 0], { radius: 3, lambda: expect.closeTo(1, 5) }],
    ['--noise 1.5', [2, -1, 0], { noise: 1.5, misfit: expect.closeTo(1.5, 5) }],
    ['--lambda 1 --a 3.7', [2.588235, -1, 0], { nonconvex: true }],
    // z + 1/√z = 3 at z = (2·cos 40°)², and the threshold is 1.5·2^(2/3) = 2.38.
    ['--lambda 2 --p 0.5', [2.347296, 0, 0], { nonconvex: true }],
  ])('thresholds the identity with %s', async (flags, x, fields) => {
    const cwd = scratch({ 'eye.csv': 'a,b,c,y\n1,0,0,3\n0,1,0,-2\n0,0,1,0.5\n' });
    const line = `fit eye.csv --target y --no-intercept --out . ${flags}`;
    expect(await proxfleet(line.split(' '), { cwd })).toMatchObject({ code: 0 });
    const result = await readResult(cwd);
    expect(result).toMatchObject(fields);
    expect([...result.x]).toEqual(x.map((value) => expect.closeTo(value, 4)));
  });

  it('says when it is on the slow path', async () => {
    const options = { cwd: scratch(), env: { PROXFLEET_BACKEND: 'typescript' } };
    const { stdout, stderr } = await proxfleet(
      ['fit', ...houses, '--lambda', 1, '--json'],
      options,
    );
    expect(JSON.parse(stdout)).toMatchObject({ status: 'converged', backend: 'typescript' });
    expect(stderr).toMatch(/slow path/);
  });

  it.each([
    ['absent.csv --target y', /absent\.csv/],
    ['line.csv', /--target/],
    ['line.csv --target y --lambda 1 --alpha 1', /--lambda.*--alpha/],
    ['line.csv --target y --radius 1 --noise 1', /--radius.*--noise/],
    ['line.csv --target y --radius 1 --penalty lp', /--radius: .*not with lp/],
    ['line.csv --target y --p 1.5', /--p: /],
    ['line.csv --target y --lambda -1', /--lambda: expected number to be >=0, but found -1/],
    ['line.csv --target y --threads 0', /--threads.*from 1 to/],
    ['line.csv --target y --penalty elastic', /--penalty: .*Did you mean "elastic-net"/],
    ['line.csv --target y --penalty l1 --l1-ratio 0.5', /--l1-ratio belongs to/],
    ['line.csv --target y --method fista', /Did you mean "fista-restart"/],
    ['line.csv --target y --penalty l1-l2 --method working-set', /convex.*pbcdca-homotopy/],
    ['line.csv --target y --option maxgram=3', /Did you mean "maxGram"/],
    ['line.csv --target y --groups 0-x', /--groups.*"0-x" is no file, index or rising range/],
    ['line.csv --target y --groups 0-2', /5 × 2, but groups\[0\] names a column past its last, 1/],
    ['line.csv --target y --folds 9', /9 folds.*there are 5/],
    ['line.csv --target y --out line.csv/out', /line\.csv is not a folder/],
  ])('refuses "%s" with exit code 2 and writes nothing', async (flags, message) => {
    const cwd = scratch({ 'line.csv': line });
    const { code, stdout, stderr } = await proxfleet(['fit', ...flags.split(' ')], { cwd });
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(readdirSync(cwd)).toEqual(['line.csv']);
  });
});

describe('solve', () => {
  it("finds a job's files beside it, and lets flags override its fields", async () => {
    const job = 'kind: regression\nmatrix: a.csv\ntarget: [3, 1]\nlambda: 2\nmaxIter: 0\n';
    const path = join(scratch({ 'job.yaml': job, 'a.csv': '1,0\n0,1\n' }), 'job.yaml');
    const cwd = scratch();
    const stopped = await proxfleet(['solve', path, '--json'], { cwd });
    expect([stopped.code, JSON.parse(stopped.stdout).status]).toEqual([3, 'iteration-limit']);
    expect(existsSync(join(cwd, 'proxfleet-out/x.npy'))).toBe(true);
    const solved = await proxfleet(['solve', path, '--json', '--max-iter', 9], { cwd });
    expect([solved.code, JSON.parse(solved.stdout).objective]).toEqual([0, expect.closeTo(4.5, 9)]);
  });

  it('keeps the best point at Ctrl-C, and resumes from the checkpoint', async () => {
    const cwd = scratch({ 'job.json': endless });
    const flags = 'solve job.json --json --checkpoint saved --threads'.split(' ');
    const onStderr = (text, child) =>
      /iteration \d+/.test(text) && !child.killed && child.kill('SIGINT');
    const first = await proxfleet([...flags, 2], { cwd, onStderr });
    const cancelled = JSON.parse(read(cwd, 'proxfleet-out/result.json'));
    expect([first.code, cancelled.status]).toEqual([3, 'cancelled']);

    const second = await proxfleet([...flags, 1, '--max-iter', cancelled.iterations + 50], { cwd });
    expect(second.stderr).toContain(
      `Resuming from the checkpoint at iteration ${cancelled.iterations}.`,
    );
    expect(JSON.parse(second.stdout).objective).toBeLessThan(cancelled.objective);

    writeFileSync(
      join(cwd, 'job.json'),
      endless.replace('"lambdaRatio":0.01', '"lambdaRatio":0.02'),
    );
    const other = await proxfleet([...flags, 1, '--max-iter', 5], { cwd });
    expect(other.stderr).not.toContain('Resuming');
    expect(readdirSync(join(cwd, 'saved'))).toHaveLength(2);
  });

  it('stops at the time limit', async () => {
    const cwd = scratch({ 'job.json': endless });
    const { code, stdout } = await proxfleet(
      'solve job.json --time-limit 0.3 --threads 3'.split(' '),
      { cwd },
    );
    expect([code, stdout.split('\n')[0]]).toEqual([3, 'Not converged: reached the time limit.']);
  });
});

it('lists and describes the methods', async () => {
  const listed = JSON.parse((await proxfleet(['methods', '--json'])).stdout);
  for (const id of ['working-set', 'pbc-homotopy', 'pbcdca-homotopy', 'fista-restart']) {
    expect(listed).toContainEqual(expect.objectContaining({ id, kinds: ['regression'] }));
  }
  expect((await proxfleet(['methods', 'pbc-homotopy'])).stdout).toMatch(
    /Wang[^]*columns[^]*maxBlock=2000/,
  );
  expect(await proxfleet(['methods', 'pbc'])).toMatchObject({ code: 2, stdout: '' });
});
