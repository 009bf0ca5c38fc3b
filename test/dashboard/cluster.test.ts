import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { until } from '../../tools/cluster/fleet.js';
import { readSolution, writeLasso } from '../../tools/cluster/lasso.js';
import { ENDLESS, freshFleet, reaches } from '../cluster/fleet.js';
import {
  button,
  card,
  drawsIn,
  expectToFitAPhone,
  figureOf,
  MARKUP,
  newPage,
  showsStatus,
} from './pages.js';

/** A coordinator, its workers, and a page at the address that it printed. */
async function watched(context, count) {
  const fleet = freshFleet();
  const [address] = await (await fleet.startCoordinator()).says(/http:\S+/);
  const [page, workers] = await Promise.all([newPage(context), fleet.startWorkers(count)]);
  await page.goto(address);
  return { fleet, page, workers, address };
}

async function submit(page, { file, data = [], workers = '' }) {
  await page.getByRole('link', { name: 'Submit', exact: true }).click();
  await page.getByLabel('Job file').setInputFiles(file);
  await page.getByLabel('Data files').setInputFiles(data);
  await page.getByLabel('Workers', { exact: true }).fill(String(workers));
  await until('the file to open', async () => {
    return (
      (await page.getByLabel('Name', { exact: true }).inputValue()) ===
      (file.name ?? basename(file))
    );
  });
  await button(page, 'Submit job').click();
}

async function openedJob(page) {
  await page.waitForURL(/#\/jobs\//);
  return page.url().split('/').at(-1);
}

async function cancel(page) {
  await button(page, 'Cancel job').press('Enter');
  await button(page, 'Yes, cancel').press('Enter');
  await showsStatus(page, 'Cancelled');
}

const yaml = (name, text) => ({ name, mimeType: 'text/yaml', buffer: Buffer.from(text) });
const iterationsOn = async (page) =>
  Number((await figureOf(page, 'Iterations')).replaceAll(',', ''));

it('follows a job through a lost worker and a restart, and cancels another', async (context) => {
  const { fleet, page, workers } = await watched(context, 2);
  const client = await fleet.connect();
  const { file } = writeLasso(fleet.subfolder('data'), 'endless', ENDLESS);
  await submit(page, { file, workers: 2 });
  const id = await openedJob(page);

  const chart = page.getByRole('img', { name: /^Duality gap by iteration/ });
  const points = async () => Number(/(\d+) points/.exec(await chart.getAttribute('aria-label'))[1]);
  const [firstPoints, firstIterations] = [await points(), await iterationsOn(page)];
  await until('the curve to grow', async () => (await points()) > firstPoints);
  expect(await iterationsOn(page)).toBeGreaterThan(firstIterations);
  await Promise.all(['series-0', 'good'].map((colour) => drawsIn(chart, colour)));
  await card(page, 'Ranks').getByText(workers[1].name).first().waitFor();
  expect(await figureOf(page, 'Sent')).toMatch(/^[\d.]+ [kM]?B$/);
  expect(await card(page, 'Details').innerText()).toContain((await client.status(id)).plan.reason);
  await card(page, 'Convergence').getByText('checkpoint').first().waitFor();

  workers[1].kill();
  await page.getByText(`Recovery 1: worker ${workers[1].name} was lost`).waitFor();
  await drawsIn(chart, 'bad');
  await reaches(client, id, ({ phase, workers }) => phase === 'solving' && workers.length === 1);
  await expectToFitAPhone(page);

  await submit(page, { file });
  const other = await openedJob(page);
  await showsStatus(page, 'Queued');
  await cancel(page);
  expect((await client.status(other)).state).toBe('cancelled');
  await page.getByRole('link', { name: 'Overview' }).click();
  await page.getByRole('row', { name: new RegExp(`${workers[1].name} Lost`) }).waitFor();
  await page.getByRole('row', { name: new RegExp(`${workers[0].name} Healthy`) }).waitFor();
  await expectToFitAPhone(page);
  await card(page, 'Running').getByRole('link').click();
  await chart.waitFor();
  expect(page.problems).toEqual([]);

  fleet.coordinator.kill();
  await page.getByRole('alert').getByText('The connection is lost').waitFor();
  const beforeRestart = await iterationsOn(page);
  await fleet.startCoordinator();
  await page.getByText('Recovery 2: the coordinator restarted').waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);
  await until('the job to go on', async () => (await iterationsOn(page)) > beforeRestart);
  await cancel(page);

  // The curve that `result` writes spans all three runs.
  await fleet.run(['result', id, '--out', 'out', ...fleet.access]);
  const { samples, marks } = JSON.parse(readFileSync(join(fleet.folder, 'out/history.json')));
  expect(samples[0].iterations).toBe(0);
  expect(samples.at(-1).iterations).toBe((await client.status(id)).outcome.iterations);
  expect(marks.filter(({ event }) => event === 'recovery')).toHaveLength(2);
});

it("shows a job's mistakes, takes its data, and gives its result and a comparison", async (context) => {
  const { fleet, page } = await watched(context, 1);
  // The worker cannot read this folder.
  const lasso = writeLasso(fleet.subfolder('laptop'), 'small', { rows: 20, columns: 50 });
  const data = [lasso.matrix, lasso.target];
  const start = `kind: regression\nmatrix: data/small-matrix.npy\ntarget: small-target.npy\n`;
  const text = `${start}lambda: ${lasso.job.lambda}\n`;
  for (const [k, [wrong, given, fault]] of [
    [`${start}lamda: 1`, data, 'Line 4 lamda: unknown key. Did you mean "lambda"?'],
    [`${text}method: fista-restrat`, data, /^Line 5 method: .* Did you mean "fista-restart"\?/],
    [text, data.slice(0, 1), /^Line 3 small-target.npy: add this data file/],
    [text.replace('data/', '/absent/'), data.slice(1), /^Line 2 Cannot read \/absent\//],
    [text.replace('small-target', 'small-matrix'), data, /two files called small-matrix.npy/],
  ].entries()) {
    await submit(page, { file: yaml(`wrong-${k}.yaml`, wrong), data: given });
    expect(await page.locator('.fault').first().innerText()).toMatch(fault);
  }

  await submit(page, { file: yaml(MARKUP, text), data });
  const id = await openedJob(page);
  await showsStatus(page, 'Converged');
  expect(await page.getByRole('heading', { level: 1 }).innerText()).toBe(MARKUP);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Download x.npy').click(),
  ]);
  await download.saveAs(join(fleet.subfolder('downloads'), download.suggestedFilename()));
  expect(lasso.judge(readSolution(fleet.subfolder('downloads'))).gap).toBeLessThan(1.01e-6);

  const client = await fleet.connect();
  await client.wait((await client.submit({ ...lasso.job, method: 'fista-restart' })).id);
  await page.getByRole('link', { name: 'Overview' }).click();
  for (const name of [MARKUP, 'small-matrix.npy']) await page.getByLabel(`Compare ${name}`).check();
  await button(page, 'Compare').click();
  await button(page, 'By time').click();
  const chart = page.getByRole('img', { name: /^Duality gap by seconds/ });
  await Promise.all(['series-0', 'series-1'].map((colour) => drawsIn(chart, colour)));
  await expectToFitAPhone(page);

  await page.goto(`${page.url().split('#')[0]}#/jobs/${id}`);
  await page.reload();
  await showsStatus(page, 'Converged');
  expect(page.problems).toEqual([]);
});

it('logs in by the printed address or the token, and shows nothing without', async (context) => {
  const { fleet, page, address } = await watched(context, 0);
  const [origin, key] = address.split('#token=');
  const command = await page.locator('.command code').innerText();
  expect(page.url()).toBe(origin);
  expect(command).toBe(`proxfleet worker --join ${fleet.url} --token-file ${fleet.tokenFile}`);
  const client = await fleet.connect();
  const { id } = await client.submit({ kind: 'regression', target: [1] }, { name: 'confidential' });

  await button(page, 'Sign out').click();
  await page.goto(`${origin}#/jobs/${id}`);
  const response = await page.reload();
  expect(response.headers()['content-security-policy']).toMatch(
    /^default-src 'none'; script-src 'sha/,
  );
  await page.getByLabel('Token').fill('guess');
  await button(page, 'Sign in').click();
  await page.getByText('The token is wrong.').waitFor();
  expect(await page.content()).not.toContain('confidential');

  const opensFeed = (protocols) =>
    new Promise((resolve) => {
      const socket = new WebSocket(`ws://${location.host}/dashboard/feed`, protocols);
      socket.onopen = socket.onerror = ({ type }) => resolve(type === 'open');
    });
  const offer = (secret) => ['proxfleet.1', `token.${Buffer.from(secret).toString('hex')}`];
  const offers = [['proxfleet.1'], offer('guess'), offer(key)];
  const opened = await Promise.all(offers.map((it) => page.evaluate(opensFeed, it)));
  expect(opened).toEqual([false, false, true]);
  for (const [method, path] of [
    ['GET', `jobs/${id}/files/x.npy`],
    ['POST', `jobs/${id}/cancel`],
    ['POST', 'jobs'],
    ['PUT', 'files'],
  ]) {
    expect((await fetch(`${origin}dashboard/${path}`, { method })).status).toBe(401);
  }
  await expect(fleet.connect({ token: key })).rejects.toThrow('The token is wrong');

  await page.getByLabel('Token').fill(fleet.token);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'confidential' }).waitFor();
});
