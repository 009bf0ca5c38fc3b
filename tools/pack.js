// `npm run pack [FOLDER]` makes a tarball of the command and one of each library, from the build
// as it stands. npm runs no dependency's install scripts, so each must carry all that is built.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const destination = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? join(root, 'packed'));

if (!readdirSync(join(root, 'dist/addon')).includes('native.node')) {
  console.error('The addon is not built, so the packages would be slow. Install a C++ compiler.');
  process.exit(1);
}

/** A copy of a package's files, whose manifest says nothing of how it is developed. */
function stage(folder, into) {
  const manifest = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
  for (const key of ['scripts', 'devDependencies', 'workspaces', 'nx', 'prettier'])
    delete manifest[key];
  const filter = (path) => !/\.(tsbuildinfo|stamp)$/.test(path);
  for (const name of [...manifest.files, 'README.md'])
    cpSync(join(root, folder, name), join(into, name), { recursive: true, filter });
  writeFileSync(join(into, 'package.json'), JSON.stringify(manifest, null, 2));
  return into;
}

const staging = mkdtempSync(join(tmpdir(), 'proxfleet-pack-'));
try {
  const folders = ['.', ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}`)];
  const staged = folders.map((folder, k) => stage(folder, join(staging, String(k))));
  mkdirSync(destination, { recursive: true });
  const pack = ['pack', '--loglevel=error', '--pack-destination', destination, ...staged];
  execFileSync('npm', pack, { cwd: staging, stdio: 'inherit' });
  console.error(`They are in ${destination}.`);
} finally {
  rmSync(staging, { recursive: true, force: true });
}
