import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { availableBackends } from '@proxfleet/kernels';
import { expect, it } from 'vitest';
import { root, run, scratch } from './support/command.js';

const program = `
import { solve, type Result } from 'proxfleet';
const result: Result = await solve({ kind: 'regression', target: [3, 1], lambda: 2 });
console.log(result.x[0].toFixed(6));
// @ts-expect-error The job's fields are typed.
void (() => solve({ kind: 'regression', lambda: 'two' }));
`;

/** The package's files as they were just built, without the scripts that would build them again. */
function builtFiles() {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const folder = scratch({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  for (const name of manifest.files)
    cpSync(join(root, name), join(folder, name), { recursive: true });
  return folder;
}

// A git install builds the last commit from nothing, which takes minutes. So only CI does that.
it('works once installed in an empty folder', { timeout: 600_000 }, async () => {
  const cwd = scratch({ 'package.json': '{"type": "module"}', 'main.ts': program });
  const succeed = async (command, parameters, options) => {
    const outcome = await run(command, parameters, { cwd, ...options });
    expect(outcome.code, outcome.stdout + outcome.stderr).toBe(0);
    return outcome.stdout.trim();
  };
  const source = process.env.CI ? `git+${pathToFileURL(root).href}` : builtFiles();
  await succeed('npm', ['install', '--prefer-offline', '--no-audit', '--install-links', source]);

  const fit = [
    'fit',
    'node_modules/proxfleet/examples/houses.csv',
    '--target',
    'price',
    '--threads',
    2,
    '--json',
  ];
  const result = JSON.parse(await succeed('node_modules/.bin/proxfleet', fit));
  expect(result).toMatchObject({ status: 'converged', backend: availableBackends()[0] });
  const script = readFileSync(join(root, 'dist/page/page.js'), 'utf8');
  expect(readFileSync(join(cwd, 'proxfleet-out/report.html'), 'utf8').includes(script)).toBe(true);

  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
  };
  writeFileSync(
    join(cwd, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: ['main.ts'] }),
  );
  await succeed(join(root, 'node_modules/.bin/tsc'), []);
  expect(await succeed(process.execPath, ['main.js'])).toBe('1.000000');
});
