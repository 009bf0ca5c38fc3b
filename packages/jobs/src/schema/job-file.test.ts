import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../../../../test/support/command.js';
import { readJobFile } from './job-file.js';
import { parseJob } from './job.js';
import { jobFiles } from './references.js';

const yaml = 'kind: regression\nmatrix: Données.mat:X\ntarget: [1, 2]\nlambda: 1e-3\n';
const json = JSON.stringify(
  { kind: 'regression', matrix: 'Données.mat:X', target: [1, 2], lambda: 1e-3 },
  null,
  '\t',
);
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

it.each([
  ['YAML', yaml],
  ['JSON with tabs', json],
  ['a BOM', `\ufeff${json}`],
  ['CRLF', yaml.replaceAll('\n', '\r\n')],
  ['UTF-16', utf16(yaml)],
  ['big-endian UTF-16', utf16(json).swap16()],
  ['Windows-1252', Buffer.from(yaml, 'latin1')],
])('reads %s', async (_, content) => {
  const folder = scratch({ job: content });
  const job = await readJobFile(join(folder, 'job'));
  expect(job).toMatchObject({
    matrix: { path: join(folder, 'Données.mat'), variable: 'X' },
    target: [1, 2],
    lambda: 0.001,
    intercept: false,
  });
  expect(jobFiles(job)).toEqual([join(folder, 'Données.mat')]);
  expect(parseJob(job)).toEqual(job);
});

it.each([
  [`${yaml}maxiter: 5\n`, /line 5: maxiter: unknown key\. Did you mean "maxIter"\?/],
  [`${yaml}penalty:\n  type: elastic-net\n  l1ratio: 1\n`, /line 7: penalty\.l1ratio: .*"l1Ratio"/],
  [`${yaml}penalty: {type: ridge}\n`, /line 5: penalty\.type: expected one of l1, elastic-net/],
  [`${yaml}alpha: 1\n`, /line 5: alpha: λ is already set by lambda/],
  [`${yaml}lambda: 2\n`, /line 5: not valid JSON or YAML/],
  [`${yaml}version: 2\n`, /line 5: version: .*version 1/],
  [
    yaml.replace('[1, 2]', '\n  - 1\n  - two'),
    /line 5: target\[1\]: expected number, but found "two"/,
  ],
  [yaml.replace('[1, 2]', '[1, .nan]'), /line 3: target\[1\]: .*NaN/],
  [yaml.replace('regression', 'regresion'), /line 1: kind: .*Did you mean "regression"/],
  [json.replace('0.001', '"small"'), /line 8: lambda: expected number/],
  ['kind: regression\n', /target: it is required/],
  ['', /the job: /],
])('gives the line and the cause of fault %#', async (content, message) => {
  const reading = readJobFile(join(scratch({ job: content }), 'job'));
  await expect(reading).rejects.toMatchObject({
    code: 'input',
    message: expect.stringMatching(message),
  });
});
