// What version 1 of each format looks like on disk. Every later proxfleet must open these whole, so
// the files in stored/v1 are never made anew; a new version gets a folder of its own.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readResult } from '@proxfleet/jobs';
import { expect, it } from 'vitest';
import { freshFleet } from './cluster/fleet.js';
import { proxfleet, root, scratch } from './support/command.js';

const v1 = join(root, 'test/stored/v1');
const near = (values) => values.map((value) => expect.closeTo(value, 4));

/** Each job's answer, from its closed form. */
const answers = {
  regression: [1.9],
  'basis-pursuit': [0, 1],
  composite: [1, 0.25],
  'multi-block': [1, 2],
  feasibility: [0.6, 0.8],
  'fixed-point': [1, 2, 3],
};

it.each(readdirSync(join(v1, 'jobs')))('resumes the job %s from its checkpoint', async (name) => {
  const cwd = scratch();
  cpSync(join(v1, 'checkpoints'), join(cwd, 'saved'), { recursive: true });
  const flags = ['--checkpoint', 'saved', '--out', '.'];
  const { code, stderr } = await proxfleet(['solve', join(v1, 'jobs', name), ...flags], { cwd });
  expect([code, stderr]).toEqual([0, expect.stringContaining('Resuming from the checkpoint')]);
  const { kind, x } = await readResult(cwd);
  expect([...x]).toEqual(near(answers[kind]));
});

it('reads a result whole, and predicts with it', async () => {
  const folder = join(v1, 'result');
  const summary = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
  expect(await readResult(folder)).toMatchObject(summary);
  // The fit was of y = 1 + 2·size + 3·(colour is red), with no penalty.
  const cwd = scratch({ 'new.csv': 'colour,size\nred,10\nblue,10\n' });
  const { stdout } = await proxfleet(['predict', folder, 'new.csv'], { cwd });
  expect(stdout.trim().split('\n').map(Number)).toEqual(near([24, 21]));
});

it("serves a coordinator's finished job, and goes on with its unfinished one", async () => {
  const fleet = freshFleet();
  cpSync(join(v1, 'state'), fleet.state, { recursive: true });
  await fleet.startCoordinator(['--retain-days', 1e6, '--wait-limit', 1e9]);
  const client = await fleet.connect();
  const { jobs } = await client.overview();
  expect(jobs.map(({ state }) => state).sort()).toEqual(['finished', 'queued']);
  await fleet.startWorker();
  for (const { id } of jobs) {
    const { status, x, intercept } = await client.result(id);
    expect([status, x[0], intercept]).toEqual(['converged', ...near([1.9, 0.3])]);
  }
});
