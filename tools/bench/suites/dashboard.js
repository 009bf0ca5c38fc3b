// What it costs a solve to be watched by a browser on the same machine. The suite fails at 3%.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { launchChromium } from '../../cluster/browser.js';
import { Fleet } from '../../cluster/fleet.js';
import { writeLasso } from '../../cluster/lasso.js';
import { digits, printTable } from '../measure.js';

const MOST_COST = 0.03;
const PAIRS = Number(process.env.PROXFLEET_BENCH_PAIRS ?? 3);
const SOLVE_SECONDS = 10;
/** Left out of the rate: the compiler warms up, and the page opens. */
const SETTLING_SECONDS = 3;

/** It never converges, and all its steps cost the same. */
const LASSO = {
  rows: 400,
  columns: 2000,
  correlation: 0.999999,
  ratio: 1e-9,
  job: { method: 'fista-restart', tol: 1e-15, timeLimit: SOLVE_SECONDS },
};

const CASES = {
  thread: { name: '1 thread', flags: () => ['--threads', 1] },
  cores: { name: 'A thread on every core', flags: () => ['--threads', availableParallelism()] },
  cluster: { name: '2 workers', workers: 2, flags: (fleet) => ['--nodes', 2, ...fleet.access] },
};

/** Iterations a second, with the job's page open in `browser` or with no dashboard at all. */
async function rateOf(fleet, parameters, browser) {
  const page = await browser?.newPage({ viewport: { width: 1440, height: 900 } });
  const command = fleet.start([...parameters, '--out', 'out', ...(page ? ['--dashboard'] : [])]);
  let updates = 0;
  page?.on('websocket', (socket) => socket.on('framereceived', () => updates++));
  await page?.goto((await command.says(/http:\S+/))[0]);
  const { code, stderr } = await command.done;
  if (code !== 3) throw new Error(`the solve ended with code ${code}: ${stderr}`);
  if (page && (updates < SOLVE_SECONDS / 3 || (await page.locator('canvas').count()) === 0)) {
    throw new Error('the page did not follow the solve.');
  }
  await page?.close();
  const { samples } = JSON.parse(readFileSync(join(fleet.folder, 'out/history.json')));
  const [from, to] = [samples.find(({ seconds }) => seconds >= SETTLING_SECONDS), samples.at(-1)];
  return (to.iterations - from.iterations) / (to.seconds - from.seconds);
}

async function measure({ workers, flags }, browser) {
  const fleet = new Fleet();
  try {
    const { file } = writeLasso(fleet.subfolder('data'), 'endless', LASSO);
    if (workers) {
      await fleet.startCoordinator();
      await fleet.startWorkers(workers);
    }
    const parameters = ['solve', file, ...flags(fleet)];
    const [alone, watched] = [[], []];
    for (let pair = 0; pair < PAIRS; pair++) {
      alone.push(await rateOf(fleet, parameters));
      watched.push(await rateOf(fleet, parameters, browser));
    }
    return { alone, watched };
  } finally {
    await fleet.close();
  }
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const percent = (share) => `${(100 * share).toFixed(1)}%`;

export default async function suite(asked) {
  const unknown = asked.find((key) => !CASES[key]);
  if (unknown) throw new Error(`its cases are ${Object.keys(CASES).join(', ')}, not ${unknown}.`);
  const browser = await launchChromium();
  const results = [];
  try {
    for (const key of asked.length > 0 ? asked : Object.keys(CASES)) {
      const { alone, watched } = await measure(CASES[key], browser);
      const cost = median(alone) / median(watched) - 1;
      const spread = (Math.max(...alone) - Math.min(...alone)) / median(alone);
      results.push({ name: CASES[key].name, rates: [alone, watched].map(median), cost, spread });
    }
  } finally {
    await browser.close();
  }
  console.log(`Iterations a second, the median of ${PAIRS} runs each way, taken in turn.\n`);
  printTable(
    ['Solve', 'Unwatched', 'Watched', 'Cost in time', 'Spread of the unwatched runs'],
    results.map(({ name, rates, cost, spread }) => [
      name,
      ...rates.map((rate) => digits(rate, 4)),
      percent(cost),
      percent(spread),
    ]),
  );
  const dear = results.filter(({ cost }) => !(cost < MOST_COST)).map(({ name }) => name);
  if (dear.length > 0) throw new Error(`watching cost ${percent(MOST_COST)} or more: ${dear}.`);
}
