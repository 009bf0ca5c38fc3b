import { readFile, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { formatBytes, ProxfleetError } from '@proxfleet/core/internal';
import { decodeText } from '@proxfleet/formats/internal';
import type { Locator } from './job-error.js';
import { parseJob, type Job } from './job.js';

/** Larger arrays belong in files of their own, which are read many times faster. */
const MAX_JOB_BYTES = 16e6;

/** Reads a JSON or YAML job. Its relative paths start at its own folder, and errors give the line. */
export async function readJobFile(path: string): Promise<Job> {
  const refusal = (cause: string) => new ProxfleetError('input', `${path}: ${cause}`);
  const unreadable = (error: NodeJS.ErrnoException): never => {
    const causes: Record<string, string> = { ENOENT: 'no such file.', EISDIR: 'it is a folder.' };
    throw refusal(causes[error.code ?? ''] ?? `cannot read it (${error.code}).`);
  };
  const { size } = await stat(path).catch(unreadable);
  if (size > MAX_JOB_BYTES) {
    throw refusal(
      `a job file may have ${formatBytes(MAX_JOB_BYTES)}, and this has ${formatBytes(size)}. Keep large arrays in files of their own.`,
    );
  }
  const text = decodeText(await readFile(path).catch(unreadable)).replace(/\r\n?/g, '\n');

  // JSON is YAML too, so one parser gives both their line numbers.
  const { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } = (await import('yaml'))
    .default;
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    logLevel: 'silent',
  });
  const at = (offset: number) => `${path}, line ${lineCounter.linePos(offset).line}`;
  const [error] = document.errors;
  if (error)
    throw new ProxfleetError(
      'input',
      `${at(error.pos[0])}: not valid JSON or YAML: ${error.message}.`,
    );

  const locate: Locator = (keys, name) => {
    let node: unknown = document.contents;
    let offset: number | undefined;
    for (const key of keys) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && item.key.value === key)
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const marker = pair?.key ?? node;
      if (isNode(marker)) offset = marker.range?.[0];
    }
    return `${offset === undefined ? path : at(offset)}: ${name}`;
  };
  let value: unknown;
  try {
    value = document.toJS();
  } catch (thrown) {
    throw refusal(`not valid YAML: ${ProxfleetError.from(thrown).message}.`);
  }
  return parseJob(value, { baseFolder: dirname(path), locate });
}
