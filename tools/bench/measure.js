import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

export const command = join(root, 'apps/cli/bin/proxfleet.js');

/** A folder for instances, kept between runs. */
export function cacheFolder(name) {
  const folder = join(process.env.PROXFLEET_BENCH_DIR ?? join(root, '.bench'), name);
  mkdirSync(folder, { recursive: true });
  return folder;
}

const PEAK_HOOK = new URL('peak-hook.js', import.meta.url).href;

/** Runs the command in a fresh process. Gives its result, its whole time, and its peak bytes. */
export function proxfleet(parameters) {
  const started = performance.now();
  const all = ['--import', PEAK_HOOK, command, ...parameters.map(String), '--json'];
  const { status, stdout, stderr } = spawnSync(process.execPath, all, {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0 && status !== 3) throw new Error(`proxfleet ${parameters.join(' ')}: ${stderr}`);
  return { result: JSON.parse(stdout), seconds, peak: Number(/^peak (\d+)$/m.exec(stderr)[1]) };
}

function findPython() {
  const able = (python) => spawnSync(python, ['-c', 'import sklearn, scipy']).status === 0;
  const found = [process.env.PYTHON, '/usr/bin/python3', 'python3'].filter(Boolean).find(able);
  if (found) return found;
  throw new Error('it needs Python with scikit-learn (Debian: python3-sklearn); PYTHON names one.');
}

let interpreter;

/** Runs a script that prints JSON. Settings that hold OpenBLAS to older kernels are taken away. */
export function python(script, parameters, environment = {}) {
  interpreter ??= findPython();
  const env = {
    ...process.env,
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    ...environment,
  };
  const options = { encoding: 'utf8', env, stdio: ['ignore', 'pipe', 'inherit'] };
  const { status, stdout } = spawnSync(
    interpreter,
    [fileURLToPath(script), ...parameters.map(String)],
    options,
  );
  if (status !== 0) throw new Error(`${script} failed.`);
  return JSON.parse(stdout);
}

export function bestOfThree(run, figure) {
  return [run(), run(), run()].sort((a, b) => figure(a) - figure(b))[0];
}

export function printTable(header, rows) {
  for (const row of [header, header.map(() => '---'), ...rows])
    console.log(`| ${row.join(' | ')} |`);
  console.log();
}

export const digits = (value, count = 2) => String(Number(value.toPrecision(count)));
export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
