import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const dataFolder = fileURLToPath(new URL('../../../shared/data/', import.meta.url));

/** Skips the running test, saying why, when something it needs is absent. In CI that is a failure. */
export function need(context, present, what) {
  if (present) return;
  if (process.env.CI) throw new Error(`${what} is missing, and CI must run every test.`);
  context.skip(`${what} is missing`);
}

/** The path of a public data file, which lies beside the checkout and not in it. */
export function dataFile(context, name) {
  need(context, existsSync(dataFolder + name), `../shared/data/${name}`);
  return dataFolder + name;
}

/** Debian's own Python, which is the one that its packages install into, if it has these modules. */
export function python(context, modules) {
  const path = '/usr/bin/python3';
  need(
    context,
    spawnSync(path, ['-c', `import ${modules}`]).status === 0,
    `${path} with ${modules}`,
  );
  return path;
}
