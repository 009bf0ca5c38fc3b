// `npm run bench`: see docs/benchmarks.md. Whatever needs a package is imported late, as the
// bootstrap may first have to install and build it.
import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import '../bootstrap.js';
import { announce, chosenCases } from './cases.js';
import { save, savedOutcome } from './saved.js';
import { settings } from './settings.js';
import { ALL_TARGETS, TARGETS } from './target-list.js';
import { unmeasuredTarget } from './target-rows.js';

const { describeHardware } = await import('./hardware.js');
const { detailTables, targetsTable, writeDocs } = await import('./report.js');

/** A file in suites/ has no targets. Its default export takes cases, and prints its own tables. */
const SUITES = readdirSync(new URL('suites', import.meta.url)).map((file) => file.slice(0, -3));
const KNOWN = [...Object.keys(TARGETS), ...SUITES];
const USAGE = `Usage: npm run bench -- [all | SUITE[:CASE,…] …] [--docs] [--saved] [--no-peers] [--shrink N]
The suites are ${KNOWN.join(', ')}.`;
const OPTIONS = {
  docs: { type: 'boolean' },
  saved: { type: 'boolean' },
  'no-peers': { type: 'boolean' },
  shrink: { type: 'string', default: '1' },
};

function readRequest(text) {
  const [suite, list] = text.split(':');
  if (!KNOWN.includes(suite)) throw new Error(`There is no suite "${suite}".`);
  const cases = list?.split(',') ?? [];
  return { suite, cases: suite in TARGETS ? chosenCases(cases, TARGETS[suite]) : cases };
}

function readArguments() {
  try {
    const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
    Object.assign(settings, { peers: !values['no-peers'], shrink: Number(values.shrink) });
    if (!(settings.shrink >= 1)) throw new Error('--shrink takes a number of at least 1.');
    const named = positionals.flatMap((text) => (text === 'all' ? KNOWN : text));
    const plain = named.length === 0;
    return { ...values, plain, requests: (plain ? Object.keys(TARGETS) : named).map(readRequest) };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    return process.exit(2);
  }
}

function fail(what, error) {
  console.error(`${what} failed: ${error.message}`);
  process.exitCode = 1;
}

async function measureTarget({ suite, name }) {
  announce(`${suite}:${name}`);
  try {
    const { default: measure } = await import(`./targets/${suite}.js`);
    return await measure(name);
  } catch (error) {
    fail(`${suite}:${name}`, error);
    return { rows: [unmeasuredTarget(`\`${suite}:${name}\``, error.message)] };
  }
}

async function measureTargets(targets, hardware) {
  const outcomes = [];
  for (const target of targets) {
    const outcome = { ...(await measureTarget(target)), hardware };
    for (const row of outcome.rows) console.error(`    ${row.join(' | ')}`);
    if (settings.peers && settings.shrink === 1) save(target, outcome);
    outcomes.push(outcome);
  }
  return outcomes;
}

async function runSuite({ suite, cases }) {
  console.log(`## ${suite}\n`);
  try {
    const { default: run } = await import(`./suites/${suite}.js`);
    await run(cases);
  } catch (error) {
    fail(suite, error);
  }
}

const { requests, plain, saved, docs } = readArguments();
const hardware = describeHardware();
const targets = requests
  .filter(({ suite }) => suite in TARGETS)
  .flatMap(({ suite, cases }) => cases.map((name) => ({ suite, name })));
const outcomes = saved ? targets.map(savedOutcome) : await measureTargets(targets, hardware);
for (const request of requests) if (SUITES.includes(request.suite)) await runSuite(request);
if (!plain) for (const table of Object.values(detailTables(outcomes))) console.log(table);
console.log(targets.length > 0 ? targetsTable(outcomes) : hardware);
if (docs) await writeDocs(ALL_TARGETS.map(savedOutcome));
