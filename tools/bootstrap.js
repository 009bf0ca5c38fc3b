// Installs and builds, where either is out of date, so that `npm start` and `npm test` work on a
// fresh clone. It uses only Node's own modules, and prints only on standard error.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const GENERATED = new Set(['node_modules', 'dist', 'addon', 'page']);

function changed(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  if (!stats.isDirectory()) return stats.mtimeMs;
  const names = readdirSync(path).filter((name) => !GENERATED.has(name));
  return Math.max(0, ...names.map((name) => changed(join(path, name))));
}

function npm(parameters) {
  console.error(`proxfleet: npm ${parameters}`);
  const { status } = spawnSync(`npm ${parameters}`, {
    cwd: root,
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(1);
}

const newest = (...names) => Math.max(...names.map((name) => changed(join(root, name))));

if (newest('package-lock.json') > newest('node_modules/.package-lock.json')) {
  npm('ci --ignore-scripts --include=dev');
}
if (
  newest('packages', 'apps', 'package-lock.json', 'tools/bundle.js', 'tools/bundling') >
  newest('dist/cli.cjs')
) {
  npm('run build');
}
