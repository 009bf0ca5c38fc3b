// A thread takes as long to boot as the rest of the command does, so the command imports this
// first. It goes by the raw arguments and the sizes of files; a wrong guess costs only time.
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { dirname, resolve } from 'node:path';
import { startSpareThreads } from '@proxfleet/collectives/internal';

/** By command, the size of input for which the plan is likely to take another thread. */
const BYTES_PER_THREAD = new Map([
  ['fit', 16e6],
  ['solve', 16e6],
  ['mri', 250e3],
  ['restore', 100e3],
]);
/** More would hold up the command's own start. The plan adds the rest. */
const MOST_THREADS = 4;
const LARGEST_JOB_BYTES = 1e5;
/** With these, no rank runs in this process. */
const ELSEWHERE = /^(--(nodes|coordinator|srun|help)\b|-h$)/;

const [command, ...words] = process.argv.slice(2);
startSpareThreads(createRequire(import.meta.url).resolve('#rank-worker'), likelyThreads());

function likelyThreads(): number {
  const share = BYTES_PER_THREAD.get(command);
  if (!share || words.some((word) => ELSEWHERE.test(word))) return 0;
  const asked = /(?:^| )--threads[= ](\d+)/.exec(words.join(' '))?.[1];
  const threads = asked ? Number(asked) : Math.ceil(inputBytes() / share);
  return Math.min(Math.max(1, threads), availableParallelism(), MOST_THREADS);
}

function inputBytes(): number {
  const paths = command === 'solve' ? words.flatMap(namedInJob) : words;
  // BART names a pair by its stem, and a variable follows a colon.
  const sizes = paths.map(
    (path) => sizeOf(path) || sizeOf(`${path}.cfl`) || sizeOf(path.replace(/:[^:]*$/, '')),
  );
  return sizes.reduce((sum, size) => sum + size, 0);
}

/** Whatever looks like a file's name. Parsing the job would take the time that is to be saved. */
function namedInJob(path: string): string[] {
  const size = sizeOf(path);
  if (size === 0 || size > LARGEST_JOB_BYTES) return [];
  try {
    const tokens = new Set(readFileSync(path, 'utf8').split(/[\s"',:[\]{}]+/));
    const names = [...tokens].filter((token) => /\.[a-z]{2}/i.test(token));
    return names.map((name) => resolve(dirname(path), name));
  } catch {
    return [];
  }
}

/** Zero for all but a regular file, as a pipe can be read only once. */
function sizeOf(path: string): number {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? stats.size : 0;
  } catch {
    return 0;
  }
}
