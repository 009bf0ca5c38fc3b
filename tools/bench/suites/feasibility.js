// `million`: a million sparse inequalities, beside HiGHS. `methods`: every method on five problems.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeMethods } from '@proxfleet/solvers';
import { cacheFolder } from '../folders.js';
import { bestOfThree, proxfleet, python } from '../measure.js';
import { digits, bytes, printTable } from '../tables.js';

const script = (name) => new URL(`../feasibility/${name}.py`, import.meta.url);
const HIGHS_SECONDS = 60;
const METHOD_SECONDS = 3;

function million(folder) {
  const job = join(folder, 'million.json');
  if (!existsSync(job)) python(script('instances'), [folder, 'million']);
  const placements = {
    '1 thread': ['--threads', 1],
    '2 threads': ['--threads', 2],
    '2 nodes': ['--threads', 1, '--nodes', 2],
  };
  const ours = Object.entries(placements).map(([name, flags]) => {
    const out = join(folder, 'out');
    const { result, seconds, peak } = bestOfThree(
      () => proxfleet(['solve', job, '--out', out, ...flags]),
      (run) => run.result.seconds.solve,
    );
    const violation = python(script('highs'), [folder, 'check', join(out, 'x.npy')]);
    if (!(violation <= 1e-6)) throw new Error(`the violation on ${name} is ${violation}.`);
    const command = `${digits(seconds)} s${result.nodes === 1 ? `, ${bytes(peak)}` : ''}`;
    return [
      `proxfleet, ${name}`,
      digits(result.seconds.solve),
      violation.toExponential(1),
      result.iterations,
      command,
    ];
  });
  const peers = ['highs-ds', 'highs-ipm'].map((method) => {
    const { seconds, violation } = python(script('highs'), [folder, method, HIGHS_SECONDS]);
    const found = violation === null ? 'no point at its limit' : violation.toExponential(1);
    return [`SciPy, ${method}`, digits(seconds), found, '', ''];
  });
  printTable(['Solver', 'Seconds', 'Violation', 'Steps', 'Whole command'], [...ours, ...peers]);
}

function methods(folder) {
  if (!existsSync(join(folder, 'balls.json'))) python(script('instances'), [folder]);
  const names = ['inequalities', 'units', 'recovery', 'balls', 'nearest'];
  const ids = describeMethods().flatMap(({ id, kinds }) =>
    kinds.includes('feasibility') ? id : [],
  );
  function timed(name, method) {
    const limits = ['--tol', 1e-6, '--time-limit', METHOD_SECONDS, '--threads', 1];
    const job = join(folder, `${name}.json`);
    const { result } = proxfleet([
      'solve',
      job,
      '--method',
      method,
      ...limits,
      '--out',
      join(folder, 'out'),
    ]);
    return result.status === 'converged'
      ? `${Math.round(1000 * result.seconds.solve)} (${result.iterations})`
      : `at ${result.certificate.value.toExponential(0)}`;
  }
  const anchored = ['quasi-newton-projection', 'ball-cq', 'selective-viscosity'];
  const rows = ids.map((id) => [
    `\`${id}\``,
    ...names.map((name) => (name !== 'nearest' || anchored.includes(id) ? timed(name, id) : '')),
  ]);

  const { constraints } = JSON.parse(readFileSync(join(folder, 'nearest.json'), 'utf8'));
  const terms = [{ function: { type: 'squared-l2' } }, ...constraints];
  writeFileSync(join(folder, 'composite.json'), JSON.stringify({ kind: 'composite', terms }));
  rows.push(['PDFP, as a composite job', '', '', '', '', timed('composite', 'auto')]);
  console.log(
    `Milliseconds (steps) to 1e-6 on one thread, or the certificate after ${METHOD_SECONDS} s.\n`,
  );
  printTable(['Method', ...names], rows);
}

export default function feasibility(cases) {
  const folder = cacheFolder('feasibility');
  for (const [name, run] of Object.entries({ million, methods }))
    if (cases.length === 0 || cases.includes(name)) run(folder);
}
