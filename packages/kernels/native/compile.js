// Builds the addon once for each instruction set, as separate files, so that the linker can never
// mix code of one level into another. It calls the compiler itself because node-gyp needs Python
// and a download of Node's headers. Without a compiler it succeeds, and leaves no addon.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import headers from 'node-api-headers';

const sources = fileURLToPath(new URL('.', import.meta.url));
const output = join(sources, '..', 'addon');
const words = (text) => text.split(/\s+/).filter(Boolean);

const avx2 = ['-mavx2', '-mfma'];
const avx512 = [...avx2, '-mavx512f', '-mavx512dq', '-mavx512vl', '-mprefer-vector-width=512'];
const levels = {
  native: [],
  ...(process.arch === 'x64' && { 'native-avx2': avx2, 'native-avx512': avx512 }),
};
const [compiler, ...flags] = [
  ...words(process.env.CXX || 'c++'),
  ...words('-std=c++17 -O3 -shared -fPIC -fvisibility=hidden -ffp-contract=fast -fno-math-errno'),
  ...words('-Wall -Wextra -DNAPI_VERSION=8'),
  ...(process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : []),
  // The thread of pages.h may outlive the worker that loaded the addon.
  ...(process.platform === 'linux' ? ['-pthread', '-Wl,-z,nodelete'] : []),
  ...words(process.env.CXXFLAGS ?? ''),
];

const hash = createHash('sha256').update(JSON.stringify([compiler, flags, levels]));
for (const name of readdirSync(sources).sort()) hash.update(readFileSync(join(sources, name)));
const stamp = join(output, `${hash.digest('hex').slice(0, 16)}.stamp`);

async function compile([level, levelFlags]) {
  const files = [join(sources, 'addon.cc'), '-o', join(output, `${level}.node`)];
  const parameters = [...flags, ...levelFlags, '-I', headers.include_dir, ...files];
  const { stderr } = await promisify(execFile)(compiler, parameters, { maxBuffer: 1 << 26 });
  process.stderr.write(stderr);
}

if (!existsSync(stamp)) {
  rmSync(output, { recursive: true, force: true });
  mkdirSync(output);
  const outcomes = await Promise.allSettled(Object.entries(levels).map(compile));
  const failure = outcomes.find(({ status }) => status === 'rejected')?.reason;
  if (failure) {
    console.error(failure.code === 'ENOENT' ? `No C++ compiler (${compiler}).` : failure.message);
    console.error('Native kernels are missing: proxfleet will run on slower ones.');
  } else {
    writeFileSync(stamp, '');
  }
}
