// The jobs in examples/, run as they stand.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readJobFile, readResult } from '@proxfleet/jobs';
import { expect, it } from 'vitest';
import { proxfleet, root, scratch } from './support/command.js';

const files = import.meta.glob('./examples/*.ts', { eager: true, import: 'default' });
const checks = Object.assign({}, ...Object.values(files));
const folder = join(root, 'examples');
const jobs = readdirSync(folder).filter((name) => name.endsWith('.yaml'));

it.for(jobs)('%s gives what its comment says', async (name, context) => {
  const [job, out] = [join(folder, name), scratch()];
  expect(await proxfleet(['solve', job, '--out', out])).toMatchObject({ code: 0 });
  await checks[name](await readResult(out), await readJobFile(job), context);
});
