import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { solve, writeResult } from '@proxfleet/jobs';
import { expect, it, onTestFinished } from 'vitest';
import { proxfleet, root, scratch } from '../support/command.js';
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

/** Opens the report in `folder` with the network off. It must ask for nothing, and raise no error. */
async function open(context, folder, options = {}) {
  const page = await newPage(context, { offline: true, ...options });
  const address = pathToFileURL(join(folder, 'report.html')).href;
  page.on('request', (request) => {
    if (request.url() !== address) page.problems.push(`asked for ${request.url()}`);
  });
  await page.goto(address);
  await page.getByRole('heading', { level: 1 }).waitFor();
  await expectToFitAPhone(page);
  onTestFinished(() => expect(page.problems).toEqual([]));
  return page;
}

async function reportOf(context, parameters, files, options) {
  const cwd = scratch(files);
  const { stdout, stderr } = await proxfleet([...parameters, '--out', '.', '--json'], { cwd });
  expect(stdout, stderr).not.toBe('');
  return { page: await open(context, cwd, options), result: JSON.parse(stdout), cwd };
}

async function reportOfResult(context, result) {
  const folder = scratch();
  await writeResult(folder, result);
  return open(context, folder);
}

/** The name and the number in each row of a card's table. */
async function cellsOf(page, title) {
  const column = (selector) => card(page, title).locator(selector).allInnerTexts();
  const [names, values] = await Promise.all(['tbody th', 'tbody .number'].map(column));
  return names.map((name, k) => [name, Number(values[k])]);
}

it('shows a fit with its path, and its names as text', async (context) => {
  const ending = '</script><script>alert(2)</script><!--';
  const rows = Array.from({ length: 30 }, (_, k) => [Math.sin(k), Math.cos(3 * k)]);
  const lines = rows.map(([a, b], k) => [a, b, 5 * a - 2 * b + Math.sin(7 * k) / 100].join());
  const files = { 'data.csv': [`${MARKUP},${ending},y`, ...lines].join('\n') };
  const fit = ['fit', 'data.csv', '--target', 'y'];
  const { page, result } = await reportOf(context, fit, files, { colorScheme: 'dark' });
  await showsStatus(page, 'Converged');
  expect(await cellsOf(page, 'Coefficients')).toEqual([
    [MARKUP, expect.closeTo(5, 1)],
    [ending, expect.closeTo(-2, 1)],
  ]);
  expect(await page.locator('img').count()).toBe(0);
  expect(Number(await figureOf(page, 'λ')) / result.lambda).toBeCloseTo(1, 3);

  const curve = page.getByRole('img', { name: /^Cross-validation error/ });
  await Promise.all(['series-0', 'good'].map((colour) => drawsIn(curve, colour)));
  await curve.press('End');
  const readout = await card(page, 'Path')
    .getByText(/^λ \S+: /)
    .innerText();
  expect(Number(readout.split(': ')[1]) / result.path[0].error).toBeCloseTo(1, 3);

  await button(page, 'Switch to the light theme').press('Enter');
  await button(page, 'Switch to the dark theme').waitFor();
  await drawsIn(curve, 'series-0');
});

it("shows each constraint's distance for a feasibility job", async (context) => {
  // The point that violates least is midway between the balls, 2 from each.
  const ball = (name, at) => ({ name, set: { type: 'ball', center: [at, 0], radius: 1 } });
  const box = { name: 'box', set: { type: 'box', lower: -10 } };
  const job = { kind: 'feasibility', size: 2, constraints: [box, ball(MARKUP, 0), ball('far', 6)] };
  const { page } = await reportOf(context, ['solve', 'job.json'], {
    'job.json': JSON.stringify(job),
  });
  await showsStatus(page, 'Infeasible');
  expect(Object.fromEntries(await cellsOf(page, 'Constraints'))).toEqual({
    box: 0,
    [MARKUP]: 2,
    far: 2,
  });
  await drawsIn(page.getByRole('img', { name: /^Violation/ }), 'series-0');
  expect(await page.getByText('Objective').count()).toBe(0);
});

it('shows the picture of an MRI job beside its input', async (context) => {
  const kspace = { type: 'phantom', shape: [64, 48], coils: 4, noise: 0.01 };
  const job = { kind: 'mri', kspace, mask: { type: 'poisson-disc', acceleration: 2 } };
  const files = { 'job.json': JSON.stringify(job) };
  const { page, cwd } = await reportOf(context, ['solve', 'job.json'], files);
  const read = (name) =>
    page.getByAltText(name).evaluate(async (image) => {
      await image.decode();
      return { size: [image.naturalHeight, image.naturalWidth], bytes: image.src.split(',')[1] };
    });
  const [input, result] = await Promise.all(['Input', 'Result'].map(read));
  expect(result).toEqual({ size: [64, 48], bytes: readFileSync(join(cwd, 'image.png'), 'base64') });
  expect(input.size).toEqual([64, 48]);
  expect(input.bytes).not.toBe(result.bytes);
});

it('draws an x that is an image', async (context) => {
  const job = join(root, 'examples/tomography.yaml');
  const { page } = await reportOf(context, ['solve', job, '--max-iter', 5]);
  await page.getByText('Not converged: it reached the iteration limit').waitFor();
  expect(await page.getByAltText('Result').evaluate((it) => it.naturalWidth)).toBe(64);
});

it('names the rank that the others wait for', async (context) => {
  const matrix = new URL('slow-operator.js', import.meta.url);
  const job = { kind: 'regression', matrix, target: [6, -4, 1, 0, 10, -2], lambda: 4 };
  const result = await solve(job, { threads: 2 });
  const [quick, slow] = result.history.ranks;
  expect(Math.min(slow.computing, quick.waiting)).toBeGreaterThan(1);
  const page = await reportOfResult(context, result);
  await page.getByText(/^Rank 1 holds the others up/).waitFor();
});

it('shows a result that has no certificate, objective or history', async (context) => {
  const solved = await solve({ kind: 'regression', target: [0, 0], lambda: 1 });
  const bare = { status: 'completed', certificate: null, objective: null, history: undefined };
  const page = await reportOfResult(context, { ...solved, ...bare });
  await showsStatus(page, 'Completed');
  await page.getByText('Every entry is zero.').waitFor();
});
