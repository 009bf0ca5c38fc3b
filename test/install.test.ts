// proxfleet as a user gets it: in an empty folder outside the checkout.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { availableBackends } from '@proxfleet/kernels';
import { expect, it, vi } from 'vitest';
import { root, run, scratch } from './support/command.js';
import { need } from './support/requirements.js';

const WHOLE = `
import { solve, type Result } from 'proxfleet';
const result: Result = await solve({ kind: 'regression', target: [3, 1], lambda: 2 });
console.log(result.x[0].toFixed(6));
// @ts-expect-error The job's fields are typed.
void (() => solve({ kind: 'regression', lambda: 'two' }));
`;

const PARTS = `
import { diagonal, type Operator } from '@proxfleet/operators';
import { l1 } from '@proxfleet/prox';
import { regress } from '@proxfleet/solvers';
const operator: Operator = diagonal(Float64Array.of(2, 2));
const { x } = regress(operator, Float64Array.of(6, -4), { lambda: 4, tol: 1e-12 });
console.log(l1().value(x).toFixed(6));
// @ts-expect-error The settings are typed.
void (() => regress(operator, x, { lambda: 'two' }));
`;

async function succeed(cwd, command, parameters) {
  const outcome = await run(command, parameters, { cwd });
  expect(outcome.code, outcome.stdout + outcome.stderr).toBe(0);
  return outcome.stdout.trim();
}

async function install(...sources) {
  const cwd = scratch({ 'package.json': '{"type": "module"}' });
  await succeed(cwd, 'npm', ['install', '--prefer-offline', '--no-audit', ...sources]);
  return cwd;
}

async function checkCommand(cwd) {
  const command = 'node_modules/.bin/proxfleet';
  const fit = ['fit', 'node_modules/proxfleet/examples/houses.csv', '--target', 'price'];
  const result = JSON.parse(await succeed(cwd, command, [...fit, '--nodes', 2, '--json']));
  expect(result).toMatchObject({ status: 'converged', nodes: 2, backend: availableBackends()[0] });
  const report = readFileSync(join(cwd, 'proxfleet-out/report.html'), 'utf8');
  const [script] = /<script>[^]{10000,}<\/script>/.exec(report);

  let page;
  const onStdout = (text, child) => {
    const address = /http:\S+/.exec(text)?.[0];
    if (address)
      page ??= fetch(address)
        .then((it) => it.text())
        .finally(() => child.kill());
  };
  await run(command, ['coordinator', '--port', 0], { cwd, onStdout });
  expect((await page).includes(script)).toBe(true);
}

/** Compiles strict programs, and gives what each prints. */
async function compileAndRun(cwd, programs) {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
  };
  const files = programs.map((_, k) => `${k}.ts`);
  programs.forEach((text, k) => writeFileSync(join(cwd, files[k]), text));
  writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  await succeed(cwd, join(root, 'node_modules/.bin/tsc'), []);
  return Promise.all(programs.map((_, k) => succeed(cwd, process.execPath, [`${k}.js`])));
}

it('works once installed from the tarballs', { timeout: 600_000 }, async (context) => {
  need(context, availableBackends().length > 1, 'A C++ compiler');
  const packed = scratch();
  await succeed(root, process.execPath, ['tools/pack.js', packed]);
  const cwd = await install(...readdirSync(packed).map((name) => join(packed, name)));
  await checkCommand(cwd);
  expect(await compileAndRun(cwd, [WHOLE, PARTS])).toEqual(['1.000000', '3.000000']);

  const libraries = join(cwd, 'node_modules/@proxfleet');
  expect(readdirSync(libraries)).toEqual(readdirSync(join(root, 'packages')));
  for (const name of readdirSync(libraries)) {
    const readme = readFileSync(join(libraries, name, 'README.md'), 'utf8');
    const [, code] = /```js\n([^]*?)```/.exec(readme) ?? [];
    if (!code) continue;
    writeFileSync(join(cwd, 'example.js'), code);
    const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, text]) => text).join('\n');
    expect(await succeed(cwd, process.execPath, ['example.js'])).toBe(promised);
  }
});

it('works once installed from git', { timeout: 600_000 }, async (context) => {
  context.skip(!process.env.CI, 'it builds the last commit from nothing, so only CI runs it');
  // Optimising takes most of the compiler's time, and every other test runs the optimised addon.
  vi.stubEnv('CXXFLAGS', '-O0');
  const cwd = await install(`git+${pathToFileURL(root).href}`);
  await checkCommand(cwd);
  expect(await compileAndRun(cwd, [WHOLE])).toEqual(['1.000000']);
});
