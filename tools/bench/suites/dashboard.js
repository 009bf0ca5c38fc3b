// What it costs a solve to be watched by a browser on the same machine. The suite fails at 3%.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from '../../cluster/browser.js';
import { Fleet } from '../../cluster/fleet.js';
import { writeLasso } from '../../cluster/lasso.js';
import { digits, printTable } from '../tables.js';

const MOST_COST = 0.03;
const PAIRS = Number(process.env.PROXFLEET_BENCH_PAIRS ?? 8);
/** As long as the pause between a settled page's updates, so that each watched window holds one. */
const WINDOW_SECONDS = 5;
/** Left out: the compiler warms up, and the page opens and slows to its steady pace. */
const SETTLING_SECONDS = 15;
const SOLVE_SECONDS = SETTLING_SECONDS + (2 * PAIRS + 1) * WINDOW_SECONDS + 2;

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

/** The iterations done by a time on the solve's clock. */
function iterationsAt(samples, time) {
  const k = samples.findIndex(({ seconds }) => seconds >= time);
  const [from, to] = [samples[k - 1], samples[k]];
  const share = (time - from.seconds) / (to.seconds - from.seconds);
  return from.iterations + share * (to.iterations - from.iterations);
}

/**
 * Iterations a second in windows of one solve, whose page is by turns halted and running. Separate
 * runs differ by more than watching costs, and neighbouring windows far less.
 */
async function ratesOf(fleet, parameters, browser) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const command = fleet.start([...parameters, '--out', 'out', '--dashboard']);
  let updates = 0;
  page.on('websocket', (socket) => socket.on('framereceived', () => updates++));
  await page.goto((await command.says(/http:\S+/))[0]);
  const inspector = await page.context().newCDPSession(page);
  await sleep(1000 * SETTLING_SECONDS);
  const [edges, updatesBefore] = [[performance.now()], updates];
  for (let turn = 0; turn <= 2 * PAIRS; turn++) {
    const halting = ['Debugger.enable', 'Debugger.pause'];
    for (const order of turn % 2 === 0 ? halting : ['Debugger.disable'])
      await inspector.send(order);
    await sleep(1000 * WINDOW_SECONDS);
    edges.push(performance.now());
  }
  await inspector.send('Debugger.disable');
  const seen = updates - updatesBefore;
  const { code, stderr } = await command.done;
  const ended = performance.now();
  if (code !== 3) throw new Error(`the solve ended with code ${code}: ${stderr}`);
  if (seen < PAIRS - 1 || (await page.locator('canvas').count()) === 0)
    throw new Error('the page did not follow the solve.');
  await page.close();

  const { samples } = JSON.parse(readFileSync(join(fleet.folder, 'out/history.json')));
  const times = edges.map((edge) => samples.at(-1).seconds - (ended - edge) / 1000);
  const counts = times.map((time) => iterationsAt(samples, time));
  return times.slice(1).map((time, k) => (counts[k + 1] - counts[k]) / (time - times[k]));
}

async function measure({ workers, flags }, browser) {
  const fleet = new Fleet();
  try {
    const { file } = writeLasso(fleet.subfolder('data'), 'endless', LASSO);
    if (workers) {
      await fleet.startCoordinator();
      await fleet.startWorkers(workers);
    }
    return await ratesOf(fleet, ['solve', file, ...flags(fleet)], browser);
  } finally {
    await fleet.close();
  }
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const percent = (share) => `${(100 * share).toFixed(1)}%`;

export default async function suite(asked) {
  const unknown = asked.find((key) => !CASES[key]);
  if (unknown) throw new Error(`its cases are ${Object.keys(CASES).join(', ')}, not ${unknown}.`);
  const browser = await launchChromium();
  const results = [];
  try {
    for (const key of asked.length > 0 ? asked : Object.keys(CASES)) {
      const rates = await measure(CASES[key], browser);
      const costs = rates.flatMap((rate, k) =>
        k % 2 ? mean([rates[k - 1], rates[k + 1]]) / rate - 1 : [],
      );
      const cost = mean(costs);
      const error = Math.sqrt(mean(costs.map((it) => (it - cost) ** 2)) / (PAIRS - 1));
      results.push({ name: CASES[key].name, rate: mean(rates), cost, error });
    }
  } finally {
    await browser.close();
  }
  console.log(`The mean over ${PAIRS} watched windows, each beside its two neighbours.\n`);
  printTable(
    ['Solve', 'Iterations a second', 'Cost in time', 'Standard error'],
    results.map(({ name, rate, cost, error }) => [
      name,
      digits(rate, 3),
      percent(cost),
      percent(error),
    ]),
  );
  const dear = results.filter(({ cost }) => !(cost < MOST_COST)).map(({ name }) => name);
  if (dear.length > 0) throw new Error(`watching cost ${percent(MOST_COST)} or more: ${dear}.`);
}
