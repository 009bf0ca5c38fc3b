// Bundles the three programs that start with every job: the command, a node and a rank. Each is a
// script with a V8 code cache, which is filled by running small jobs.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

/** `rehearsal` is what its entry does while the cache is filled, given the `program` and `save`. */
const PROGRAMS = {
  cli: { entry: 'apps/cli/dist/main.js', rehearsal: "process.on('exit', save);" },
  'node-process': {
    entry: 'packages/cluster/dist/local/node-process.js',
    rehearsal: 'save(); process.exit();',
  },
  'rank-worker': {
    entry: 'packages/jobs/dist/rank-worker.js',
    rehearsal: 'module.exports = (task) => program.exports.default(task).finally(save);',
  },
};

const REHEARSALS = [
  ['fit', 'examples/houses.csv', '--target', 'price', '--standardize', '--path-length', '5'],
  ['mri', 'phantom', '--shape', '64,64', '--mask', 'poisson-disc:2', '--max-iter', '3'],
];

/** What the code gives to `import.meta.resolve`. A script gets a module that stands for each. */
const RESOLVED = ['h5wasm/node'];

/** Left alone, esbuild keeps the `import()` of a caller's own module, which a script cannot make. */
const ownModules = {
  name: 'own-modules',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]own-operator\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll(/\bimport\(/g, '$meta.import('),
    }));
  },
};

/** `options` are esbuild's, with the root as the working folder and dist/ as the output. */
export async function bundlePrograms(options) {
  const { absWorkingDir: root, outdir: dist } = options;
  await build({
    ...options,
    format: 'cjs',
    entryPoints: Object.entries(PROGRAMS).map(([name, { entry }]) => ({
      in: entry,
      out: `${name}.script`,
    })),
    define: {
      ...options.define,
      'import.meta.url': '$meta.url',
      'import.meta.resolve': '$meta.resolve',
    },
    banner: { js: "(function (module, require, $meta) { 'use strict';" },
    footer: { js: '})' },
    // Names stay, for stack traces and profiles.
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [ownModules],
  });
  cpSync(join(root, 'tools/bundling/load-script.cjs'), join(dist, 'load-script.cjs'));
  for (const specifier of RESOLVED) {
    const path = join(dist, 'resolved', `${specifier}.js`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `export * from '${specifier}';\n`);
  }
}

/** Runs small jobs, so it needs the rest of dist/. If one fails, the programs only start slower. */
export function fillCaches({ absWorkingDir: root, outdir: dist }) {
  const save =
    "const save = () => require('node:fs').writeFileSync(program.cache, program.script.createCachedData());";
  writeEntries(dist, ({ rehearsal }) => `${save}\n${rehearsal}`);
  const out = mkdtempSync(join(tmpdir(), 'proxfleet-build-'));
  const run = (name, ...parameters) =>
    spawnSync(process.execPath, [join(dist, `${name}.cjs`), ...parameters], {
      cwd: root,
      // Flags would tie a cache to themselves.
      env: { ...process.env, NODE_OPTIONS: '' },
      timeout: 60_000,
    });
  for (const rehearsal of REHEARSALS) run('cli', ...rehearsal, '--threads', '1', '--out', out);
  run('node-process', out);
  rmSync(out, { recursive: true, force: true });
  writeEntries(dist, () => 'module.exports = program.exports;');
}

function writeEntries(dist, endingOf) {
  for (const [name, program] of Object.entries(PROGRAMS)) {
    const opening = `const program = require('./load-script.cjs')('${name}');`;
    writeFileSync(join(dist, `${name}.cjs`), `${opening}\n${endingOf(program)}\n`);
  }
}
