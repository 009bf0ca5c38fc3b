// The jobs in examples/, run as they stand.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readJobFile, readResult } from '@proxfleet/jobs';
import { expect, it } from 'vitest';
import { phantom } from '../tools/bench/tomography/phantom.js';
import { composite, fn, hasCvxopt, optima } from './splitting/families.js';
import { proxfleet, root, scratch } from './support/command.js';
import { relativeError } from './support/lasso.js';
import { need } from './support/requirements.js';

const near = (values) => values.map((value) => (value === 0 ? 0 : expect.closeTo(value, 3)));

const checks = {
  'lasso.yaml': ({ x }) => expect([...x]).toEqual(near([1.5, 1])),
  'fused-lasso.yaml': ({ x }) => expect([...x]).toEqual(near([0, 0, 0, 2.65, 2.65, 2.65, 0, 0, 0])),
  'group-lasso.yaml': ({ x, objective }, { matrix, target, penalty, lambda }, context) => {
    expect([...x].map((value) => value !== 0)).toEqual([true, true, false, false, false, false]);
    need(context, hasCvxopt(), 'cvxopt');
    const data = { ...fn('squared-l2'), operator: matrix, target };
    const [optimum] = optima([composite(6, data, fn('group', lambda, { groups: penalty.groups }))]);
    expect(objective / optimum).toBeCloseTo(1, 5);
  },
  'tomography.yaml': ({ x }) => expect(relativeError(x, phantom(64))).toBeLessThan(0.05),
};

const folder = join(root, 'examples');
const jobs = readdirSync(folder).filter((name) => name.endsWith('.yaml'));

it.for(jobs)('%s gives what its comment says', async (name, context) => {
  const [job, out] = [join(folder, name), scratch()];
  expect(await proxfleet(['solve', job, '--out', out])).toMatchObject({ code: 0 });
  checks[name](await readResult(out), await readJobFile(job), context);
});
