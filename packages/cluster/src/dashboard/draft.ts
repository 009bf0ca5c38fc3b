import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join, relative, resolve, sep } from 'node:path';
import { formatBytes, ProxfleetError, suggestion } from '@proxfleet/core/internal';
import { jobFiles, readJobFile, relocateJob, type Job } from '@proxfleet/jobs/internal';
import { describeMethods } from '@proxfleet/solvers';
import * as z from 'zod';
import type { Submission } from '../wire/client-messages.js';
import { check } from '../wire/codec.js';
import { label, MESSAGE_BYTES, MOST_NODES, sha256 } from '../wire/protocol.js';
import { newIdentifier } from '../wire/token.js';
import type { Draft, Fault } from './updates.js';

/** What stands for the job file's name in an error, until `faultsOf` takes it out. */
const JOB_FILE = 'the job file';

const fileName = z.string().regex(/^(?!\.\.?$)[^/\\\0]{1,255}$/, 'expected a name with no folder');

const draft = z.object({
  name: label,
  text: z.string(),
  nodes: z.int().min(1).max(MOST_NODES).optional(),
  files: z.array(z.object({ name: fileName, hash: sha256 })).max(1000),
});

export async function readDraft(chunks: AsyncIterable<Buffer>): Promise<Draft> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    if ((size += chunk.length) <= MESSAGE_BYTES) continue;
    const message = `The job has over ${formatBytes(MESSAGE_BYTES)}. Put its arrays in files.`;
    throw new ProxfleetError('input', message);
  }
  let value: unknown;
  try {
    value = JSON.parse(String(Buffer.concat(parts)));
  } catch (cause) {
    throw new ProxfleetError('input', 'The submission is not JSON.', { cause });
  }
  return check(value, draft, 'The submission');
}

/**
 * A browser tells no file's folder. So a path in the job means the data file that came with it
 * under the same name, or else must be absolute and is the workers' own.
 */
export async function submissionOf({ name, text, nodes, files }: Draft): Promise<Submission> {
  const id = newIdentifier();
  const hashes = new Map(files.map((file) => [file.name, file.hash]));
  const job = await parse(text, [...hashes.keys()]);
  checkMethod(job);
  const placed = (path: string) =>
    hashes.has(basename(path)) ? resolve('/', 'attached', id, basename(path)) : path;
  const inputs = jobFiles(job).map((path) => ({
    path: placed(path),
    hash: hashes.get(basename(path)),
  }));
  const twin = inputs.find(({ path }, k) => inputs.findIndex((it) => it.path === path) < k);
  if (twin) {
    const message = `The job names two files called ${basename(twin.path)}, and one was added. Rename one.`;
    throw new ProxfleetError('input', message);
  }
  return { id, name: name || job.kind, job: relocateJob(job, placed), files: inputs, nodes };
}

/** A worker would find this too, but only after the page had left the job's text behind. */
function checkMethod({ method = 'auto', kind }: Job): void {
  const methods = describeMethods();
  if (method === 'auto' || methods.some(({ id }) => id === method)) return;
  const able = methods.filter(({ kinds }) => kinds.includes(kind)).map(({ id }) => id);
  const hint = suggestion(method, able) || ` The ${kind} methods are ${able.join(', ')}.`;
  throw new ProxfleetError('input', `method: there is no method ${JSON.stringify(method)}.${hint}`);
}

/** Reads the job as the command would, beside empty stand-ins for its data files. */
async function parse(text: string, names: string[]): Promise<Job> {
  const folder = await mkdtemp(join(tmpdir(), 'proxfleet-draft-'));
  const file = join(folder, newIdentifier());
  try {
    await writeFile(file, text);
    for (const name of names) await writeFile(join(folder, name), '');
    const job = await readJobFile(file);
    const absent = jobFiles(job).filter(
      (path) => path.startsWith(folder + sep) && !names.includes(basename(path)),
    );
    if (absent.length === 0) return job;
    const advice = 'add this data file, or give the absolute path at which the workers have it.';
    const lines = absent.map((path) => `${relative(folder, path)}: ${advice}`);
    throw new ProxfleetError('input', lines.join('\n'));
  } catch (thrown) {
    const { code, message } = ProxfleetError.from(thrown);
    throw new ProxfleetError(code, message.replaceAll(file, JOB_FILE));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Gives each line of an error its line of the job: the one it states, or the first with its subject. */
export function faultsOf({ message }: ProxfleetError, text: string): Fault[] {
  const located = new RegExp(`^${JOB_FILE}(?:, line (\\d+))?: (.*)`);
  const lines = text.split(/\r\n?|\n/);
  return message.split('\n').map((complaint) => {
    const [, line, cause] = located.exec(complaint) ?? [];
    if (cause) return { line: line ? Number(line) : undefined, message: cause };
    const subject = /^(?:Cannot read )?(.+?): /.exec(complaint)?.[1];
    const index = subject ? lines.findIndex((it) => it.split(/(?:^| )#/)[0].includes(subject)) : -1;
    return { line: index < 0 ? undefined : index + 1, message: complaint };
  });
}
