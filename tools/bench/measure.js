// Runs and times proxfleet and other programs, each in a fresh process.
import { spawnSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { root } from './folders.js';

const COMMAND = join(root, 'apps/cli/bin/proxfleet.js');
const PEAK_HOOK = join(root, 'tools/bench/peak-hook.cjs');
/** The timeout keeps a program that hangs from holding up the other suites. */
const RUNNING = { encoding: 'utf8', maxBuffer: 1 << 28, timeout: 900_000 };
/** With extra certificates Node parses all of its own as it starts, which can take 0.1 s. */
const OURS = { ...RUNNING, env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } };

/** Without the settings that would hold a peer's OpenBLAS to older kernels or fewer threads. */
export const PEER_ENVIRONMENT = {
  ...process.env,
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
  OPENBLAS_NUM_THREADS: undefined,
  OMP_NUM_THREADS: undefined,
};

/** Adds `seconds` to what `work` gives. */
export function timed(work) {
  const started = performance.now();
  const outcome = work();
  return { ...outcome, seconds: (performance.now() - started) / 1000 };
}

/** Gives the command's result, its whole time, and its peak bytes. */
export function proxfleet(parameters) {
  const all = ['--require', PEAK_HOOK, COMMAND, ...parameters.map(String), '--json'];
  const { status, signal, stdout, stderr, seconds } = timed(() =>
    spawnSync(process.execPath, all, OURS),
  );
  if (status !== 0 && status !== 3)
    throw new Error(`proxfleet ended with ${signal ?? status}: ${stderr}`);
  const peak = Number([...stderr.matchAll(/^peak (\d+)$/gm)].at(-1)?.[1]);
  return { result: JSON.parse(stdout), seconds, peak };
}

function printedBy(program, script, parameters, env) {
  const path = fileURLToPath(script);
  const all = [path, ...parameters.map(String)];
  const { status, signal, stdout, stderr } = spawnSync(program, all, { ...RUNNING, env });
  if (status === 0) return JSON.parse(stdout);
  process.stderr.write(stderr);
  throw new Error(`${basename(path)} failed: ${signal ?? stderr.trim().split('\n').at(-1)}`);
}

let interpreter;

function findPython() {
  const able = (python) => spawnSync(python, ['-c', 'import scipy']).status === 0;
  interpreter ??= [process.env.PYTHON, '/usr/bin/python3', 'python3'].filter(Boolean).find(able);
  if (interpreter) return interpreter;
  throw new Error('it needs Python with SciPy (Debian: python3-scipy); PYTHON names one.');
}

/** Runs a Python script that prints JSON. */
export function python(script, parameters, environment = {}) {
  const env = { ...PEER_ENVIRONMENT, PYTHONPATH: join(root, 'tools/bench'), ...environment };
  return printedBy(findPython(), script, parameters, env);
}

/** Runs a JavaScript module that prints JSON. */
export const node = (script, parameters) => printedBy(process.execPath, script, parameters);

/** `first` is a run that has been made already. */
export function bestOfThree(run, figure, first = run()) {
  return [first, run(), run()].sort((a, b) => figure(a) - figure(b))[0];
}

export const solveSeconds = ({ result }) => result.seconds.solve;
export const wholeSeconds = ({ seconds }) => seconds;
