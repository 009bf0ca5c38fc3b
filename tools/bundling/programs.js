// Bundles the three programs that start with every job: the command, a node and a rank. Each is a
// script with a V8 code cache.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';

const PROGRAMS = {
  cli: 'apps/cli/dist/main.js',
  'node-process': 'packages/cluster/dist/local/node-process.js',
  'rank-worker': 'packages/jobs/dist/rank-worker.js',
};

/** The command's cache holds only what these jobs run, as a fuller one takes longer to load. */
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
  const write = (name, text) => {
    mkdirSync(dirname(join(dist, name)), { recursive: true });
    writeFileSync(join(dist, name), text);
  };
  // Loading piscina's many files would hold up the first thread.
  const external = [...options.external.filter((name) => name !== 'piscina'), '@napi-rs/nice'];
  const common = { ...options, external, format: 'cjs' };
  const { outputFiles } = await build({
    ...common,
    entryPoints: Object.entries(PROGRAMS).map(([name, path]) => ({
      in: path,
      out: `${name}.script`,
    })),
    define: {
      ...options.define,
      'import.meta.url': '$meta.url',
      'import.meta.resolve': '$meta.resolve',
      __dirname: '$meta.piscina',
    },
    banner: { js: "(function (module, require, $meta) { 'use strict';" },
    footer: { js: '})' },
    // Names stay, for stack traces and profiles.
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [ownModules],
    write: false,
  });
  for (const { path, text } of outputFiles) write(basename(path), inAscii(text));
  await build({
    ...common,
    entryPoints: { 'piscina/worker': 'node_modules/piscina/dist/worker.js' },
  });
  write('piscina/package.json', '{ "type": "commonjs" }\n');
  for (const specifier of RESOLVED)
    write(`resolved/${specifier}.js`, `export * from '${specifier}';\n`);
  cpSync(join(root, 'tools/bundling/script.cjs'), join(dist, 'script.cjs'));
  for (const name of Object.keys(PROGRAMS))
    write(
      `${name}.cjs`,
      `const { compile, run } = require('./script.cjs');\nmodule.exports = run(compile('${name}'));\n`,
    );
}

/** esbuild leaves other characters in regular expressions. ASCII is read with no decoding. */
function inAscii(code) {
  return code.replace(
    /[\x80-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Runs small jobs, so it needs the rest of dist/. If one fails, the programs only start slower. */
export function fillCaches({ absWorkingDir: root }) {
  const fill = (...parameters) =>
    spawnSync(process.execPath, ['tools/bundling/fill-cache.cjs', ...parameters], {
      cwd: root,
      // Flags would tie a cache to themselves.
      env: { ...process.env, NODE_OPTIONS: '' },
      timeout: 60_000,
    });
  fill('rank-worker');
  fill('node-process');
  const out = mkdtempSync(join(tmpdir(), 'proxfleet-build-'));
  for (const job of REHEARSALS) fill('cli', ...job, '--threads', '1', '--out', out);
  rmSync(out, { recursive: true, force: true });
}
