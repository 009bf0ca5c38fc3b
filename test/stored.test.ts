// What version 1 of each format looks like on disk. Every later proxfleet must open these whole, so
// the files in stored/v1 are never made anew; a new version gets a folder of its own.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readResult } from '@proxfleet/jobs';
import { decodeCheckpoint, jobJsonSchema } from '@proxfleet/jobs/internal';
import { expect, it } from 'vitest';
import { freshFleet } from './cluster/fleet.js';
import { proxfleet, root, scratch } from './support/command.js';
import { relativeError } from './support/lasso.js';
import { solveOn } from './support/nodes.js';

const v1 = join(root, 'test/stored/v1');
const near = (values) => values.map((value) => expect.closeTo(value, 4));
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** Each job's answer, from its closed form. */
const answers = {
  regression: [1.9],
  'basis-pursuit': [0, 1],
  composite: [1, 0.25],
  'multi-block': [1, 2],
  feasibility: [0.6, 0.8],
  'fixed-point': [1, 2, 3],
  restoration: [0.5, 0.5, 9.5, 9.5, 0.5, 0.5, 9.5, 9.5],
  // The k-space is the whole transform of this real image.
  mri: [0, 0, 0, 0, 0, 0, 2, 0, 0, 1, 0, 0, 0, 0, 0, 0].flatMap((pixel) => [pixel, 0]),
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

const methods = join(v1, 'methods');
const halfway = readdirSync(methods, { recursive: true }).filter((name) =>
  name.endsWith('.checkpoint'),
);

// Each method saves a state of its own form.
it.each(halfway)('goes on from %s to the answer of an unbroken run', async (name) => {
  const method = basename(name, '.checkpoint');
  const job = { ...readJson(methods, dirname(name), 'job.json'), method };
  const resume = decodeCheckpoint(readFileSync(join(methods, name)));
  const [fresh, later] = [[], []];
  const unbroken = await solveOn([1], job, { onProgress: (news) => fresh.push(news) });
  const resumed = await solveOn([1], job, { resume, onProgress: (news) => later.push(news) });
  expect(later[0].iterations).toBe(resume.iterations);
  expect(later[0].objective).not.toBe(fresh[0].objective);
  expect(resumed.status).toBe(unbroken.certificate ? 'converged' : 'completed');
  // A feasibility job has many answers, and its certificate is the proof of one.
  if (job.kind !== 'feasibility') expect(relativeError(resumed.x, unbroken.x)).toBeLessThan(1e-3);
});

/** The defaults of each object in a JSON Schema, by the field that holds it and by its type. */
function defaultsOf(schema, field = '', found = {}) {
  if (typeof schema !== 'object' || schema === null) return found;
  const { properties, ...rest } = schema;
  for (const part of Object.values(rest)) defaultsOf(part, field, found);
  if (!properties) return found;
  const name = `${field} ${(properties.kind ?? properties.type)?.const ?? ''}`.trim();
  found[name] ??= {};
  for (const [key, property] of Object.entries(properties)) {
    if ('default' in property) found[name][key] = property.default;
    defaultsOf(property, key, found);
  }
  return found;
}

// A checkpoint's name hashes its job with the defaults filled in. So a new field of a job, a set or an
// operator that exists already must be optional, and take its default where it is read.
it('fills in the same defaults, so that every job still finds its checkpoint', () => {
  const [before, now] = [readJson(v1, 'defaults.json'), defaultsOf(jobJsonSchema())];
  for (const name of Object.keys(before)) expect(now[name], name).toEqual(before[name]);
});

it.each(['mri', 'restoration'])('reads a result of kind %s, with its history', async (kind) => {
  const folder = join(v1, `${kind}-result`);
  const result = await readResult(folder);
  expect(result).toMatchObject(readJson(folder, 'result.json'));
  expect([...result.x]).toEqual(near(answers[kind]));
  expect(result.history).toEqual(readJson(folder, 'history.json'));
});

it('reads a result whole, and predicts with it', async () => {
  const folder = join(v1, 'result');
  expect(await readResult(folder)).toMatchObject(readJson(folder, 'result.json'));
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
