// Makes the root package whole in dist/. A git install packs only the root, so it must carry the
// workspaces, the worker entry, the addon, the dashboard's page and the types. One bundle also
// starts far faster than some hundred modules.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { build as buildPage } from 'vite';
import { bundlePrograms, fillCaches } from './bundling/programs.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

rmSync(dist, { recursive: true, force: true });

const options = {
  absWorkingDir: root,
  outdir: dist,
  bundle: true,
  platform: 'node',
  target: 'node20',
  // The root's own dependencies hold workers, addons or WebAssembly, or are needed by the types.
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }).filter(
    (name) => name !== 'zod',
  ),
  define: { PROXFLEET_VERSION: JSON.stringify(manifest.version) },
  logLevel: 'warning',
};
await Promise.all([
  build({
    ...options,
    format: 'esm',
    splitting: true,
    entryPoints: { library: 'apps/cli/dist/library.js' },
    // Bundled CommonJS libraries call require for Node's own modules.
    banner: {
      js: "import { createRequire as $require } from 'node:module'; const require = $require(import.meta.url);",
    },
  }),
  bundlePrograms(options),
  buildPage({ root: join(root, 'apps/dashboard') }),
]);

cpSync(join(root, 'packages/jobs/page'), join(dist, 'page'), { recursive: true });

const addon = join(root, 'packages/kernels/addon');
if (existsSync(addon))
  cpSync(addon, join(dist, 'addon'), {
    recursive: true,
    filter: (path) => !path.endsWith('.stamp'),
  });

fillCaches(options);

const types = join(dist, 'types');
const folders = [
  ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}`),
  'apps/cli',
];
for (const folder of folders) {
  const built = join(root, folder, 'dist');
  for (const file of readdirSync(built, { recursive: true }).filter((name) =>
    name.endsWith('.d.ts'),
  )) {
    const copy = join(types, posix.basename(folder), file);
    const up = relative(dirname(copy), types).replaceAll('\\', '/');
    cpSync(join(built, file), copy);
    const text = readFileSync(copy, 'utf8').replace(
      /(['"])@proxfleet\/(\w+)(?:\/(internal))?\1/g,
      (_, quote, name, entry = 'index') => `${quote}${up}/${name}/${entry}.js${quote}`,
    );
    writeFileSync(copy, text);
  }
}
