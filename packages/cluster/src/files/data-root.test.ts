import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { companions, DataRoot } from './data-root.js';

const base = mkdtempSync(join(tmpdir(), 'proxfleet-root-'));
afterAll(() => rmSync(base, { recursive: true }));
for (const folder of ['root/inner', 'root-twin', 'outside/deep']) {
  mkdirSync(join(base, folder), { recursive: true });
}
for (const file of ['root/a', 'root/..b', 'root/secret', 'root-twin/a', 'outside/secret']) {
  writeFileSync(join(base, file), '1');
}
symlinkSync('../a', join(base, 'root/inner/up'));
symlinkSync('../outside/secret', join(base, 'root/leak'));
symlinkSync('../outside/deep', join(base, 'root/tunnel'));
symlinkSync('loop', join(base, 'root/loop'));
symlinkSync('root', join(base, 'alias'));
execFileSync('mkfifo', [join(base, 'root/pipe')]);

it.each([
  ['root/a', true],
  ['root/..b', true],
  ['root/inner/../a', true],
  ['root/inner/up', true],
  ['alias/a', true],
  ['root-twin/a', false],
  ['root/../outside/secret', false],
  ['root/leak', false],
  // By its letters this is root/secret, but the system follows the link first.
  ['root/tunnel/../secret', false],
  ['root/loop', false],
  ['root/pipe', false],
  ['root/inner', false],
  ['root/none', false],
  ['root/a\0', false],
])('holds %j: %s', async (path, held) => {
  const root = await DataRoot.open(join(base, 'alias'));
  expect(await root.holds(`${base}/${path}`)).toBe(held);
});

it('refuses a root that is no folder', async () => {
  await expect(DataRoot.open(join(base, 'root/a'))).rejects.toThrow(/is not a folder/);
});

it('groups files that differ only in their extension', () => {
  const files = ['/a/k.cfl', '/b/k.cfl', '/a/k.hdr', '/a/k2'].map((path) => ({ path }));
  expect(companions(files)).toEqual([[files[0], files[2]], [files[1]], [files[3]]]);
});
