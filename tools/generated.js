import { existsSync, readFileSync, writeFileSync } from 'node:fs';

/** Writes a file that `npm run SCRIPT` generates; with --check, only fails if it would change. */
export function keepCurrent(name, text, script) {
  const file = new URL(`../${name}`, import.meta.url);
  if (existsSync(file) && readFileSync(file, 'utf8') === text) return;
  if (!process.argv.includes('--check')) return writeFileSync(file, text);
  console.error(`${name} is out of date. Run npm run ${script}, and review the change.`);
  process.exitCode = 1;
}
