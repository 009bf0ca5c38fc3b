import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** A folder, holding the given files, that goes when the running test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'proxfleet-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Runs a program to its end. `onStdout` and `onStderr`, of the text so far and the child, can act while it runs. */
export function run(program, parameters, { env, onStdout, onStderr, ...options } = {}) {
  const child = spawn(program, parameters.map(String), {
    ...options,
    env: { ...process.env, ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => {
    output.stdout += text;
    onStdout?.(output.stdout, child);
  });
  child.stderr.setEncoding('utf8').on('data', (text) => {
    output.stderr += text;
    onStderr?.(output.stderr, child);
  });
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
}

/** Runs the built command. */
export function proxfleet(parameters, options) {
  return run(process.execPath, [join(root, 'apps/cli/bin/proxfleet.js'), ...parameters], options);
}
