// `npm run sanitize [-- FILTER…]` builds the addon under AddressSanitizer and UBSan in .sanitize/,
// and runs the native tests, or those named, with it. Any report fails. It needs Linux and GCC.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import './bootstrap.js';

const NATIVE_TESTS = ['packages/kernels', 'packages/operators'];
const FLAGS =
  '-O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all';

const root = fileURLToPath(new URL('..', import.meta.url));
const [sources, addon, reports] = ['native', 'addon', 'reports'].map((name) =>
  join(root, '.sanitize', name),
);

function fail(message) {
  console.error(message);
  process.exit(1);
}

function node(parameters, environment, stdio = 'inherit') {
  const env = { ...process.env, ...environment };
  return spawnSync(process.execPath, parameters, { cwd: root, env, stdio, encoding: 'utf8' });
}

function runtime() {
  const [compiler] = (process.env.CXX || 'c++').split(' ');
  const path = spawnSync(compiler, ['-print-file-name=libasan.so'], {
    encoding: 'utf8',
  }).stdout?.trim();
  return path && existsSync(path) ? path : fail(`${compiler} has no libasan.so; CXX names a GCC.`);
}

function build() {
  for (const folder of [sources, reports]) rmSync(folder, { recursive: true, force: true });
  mkdirSync(reports, { recursive: true });
  cpSync(join(root, 'packages/kernels/native'), sources, { recursive: true });
  console.error('Building the sanitized addon…');
  node([join(sources, 'compile.js')], { CXXFLAGS: FLAGS });
}

/** An addon that does not load gives way to TypeScript, and the tests would then pass unchecked. */
function checkLoads(environment) {
  const levels = "console.log((await import('@proxfleet/kernels')).availableBackends().join(', '))";
  const [usual, sanitized] = [{}, environment].map((it) =>
    node(['--input-type=module', '--eval', levels], it, [
      'ignore',
      'pipe',
      'inherit',
    ]).stdout.trim(),
  );
  if (sanitized !== usual || !sanitized.includes('native'))
    fail(`The sanitized kernels that load are "${sanitized}", and the usual ones "${usual}".`);
  console.error(`Kernels: ${sanitized}.`);
}

const log = `log_path="${join(reports, 'report')}"`;
const environment = {
  LD_PRELOAD: runtime(),
  // Node frees little as it exits, and some tests ask for more memory than there is.
  ASAN_OPTIONS: `detect_leaks=0:allocator_may_return_null=1:${log}`,
  UBSAN_OPTIONS: `print_stacktrace=1:${log}`,
  NODE_OPTIONS: `--require "${join(root, 'tools/sanitize-hook.cjs')}"`,
  SANITIZED_ADDON: addon,
};
build();
checkLoads(environment);
const filters = process.argv.length > 2 ? process.argv.slice(2) : NATIVE_TESTS;
const { status } = node(['node_modules/vitest/vitest.mjs', 'run', ...filters], environment);
const found = readdirSync(reports).map((name) => readFileSync(join(reports, name), 'utf8'));
if (found.length > 0) fail(`${found.join('\n')}\nThe sanitizers made ${found.length} reports.`);
if (status !== 0) fail('The tests failed under the sanitizers.');
console.error('The sanitizers reported nothing.');
