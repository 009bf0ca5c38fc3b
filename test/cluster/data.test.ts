import { copyFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeLasso } from '../../tools/cluster/lasso.js';
import { ENDLESS, expectCertified, freshFleet, reaches } from './fleet.js';

const SHAPE = { rows: 30, columns: 100 };
const staged = (fleet) => readdirSync(join(fleet.state, 'files'));

it('reads files under the data root in place, and stages any other once', async () => {
  const fleet = freshFleet();
  await fleet.startCoordinator();
  await fleet.startWorkers(2);
  const notes = [];
  const client = await fleet.connect({ onNote: (note) => notes.push(note) });
  const solve = async (job, options) =>
    client.result((await client.submit(job, { nodes: 2, ...options })).id);

  const shared = writeLasso(fleet.subfolder('data'), 'shared', SHAPE);
  expectCertified(shared, await solve(shared.job));
  expectCertified(shared, await solve(shared.job, { filesOnWorkers: true }));
  expect(staged(fleet)).toEqual([]);

  const own = writeLasso(fleet.subfolder('private'), 'own', { ...SHAPE, seed: 2 });
  expectCertified(own, await solve(own.job));
  const matrix = join(fleet.folder, 'renamed, ünïcode.npy');
  copyFileSync(own.matrix, matrix);
  expectCertified(own, await solve({ ...own.job, matrix }));
  expect(staged(fleet)).toHaveLength(2);
  expect(notes).toHaveLength(2);

  // The same path with new bytes is a new file, and a damaged copy in a cache is fetched again.
  const changed = writeLasso(fleet.subfolder('private'), 'own', { ...SHAPE, seed: 3 });
  expectCertified(changed, await solve(changed.job));
  const cache = join(fleet.folder, 'cache-w1');
  for (const name of readdirSync(cache, { recursive: true })) {
    if (name.endsWith('.npy')) writeFileSync(join(cache, name), 'damaged');
  }
  expectCertified(changed, await solve(changed.job));

  // An error names the user's file, not the worker's copy.
  const table = join(fleet.folder, 'bad.svm');
  writeFileSync(table, '1 1:1\n1 2:1 2:5\n');
  const { code, stderr } = await fleet.run(['fit', table, '--lambda', 1, ...fleet.access]);
  expect(stderr).toContain(table);
  expect(code).toBe(2);
});

it('lets workers share a cache', async () => {
  const fleet = freshFleet();
  await fleet.startCoordinator();
  const cache = fleet.subfolder('cache');
  await fleet.startWorkers(3, ['--cache', cache]);
  const client = await fleet.connect();
  for (const seed of [1, 2, 3]) {
    const lasso = writeLasso(fleet.folder, 'own', { rows: 300, columns: 3000, text: true, seed });
    expectCertified(lasso, await client.result((await client.submit(lasso.job, { nodes: 3 })).id));
  }
  expect(readdirSync(cache)).toHaveLength(6);
});

it('stages both files of a BART pair, and keeps typed arrays that a job holds', async () => {
  const fleet = freshFleet();
  await fleet.startCoordinator();
  await fleet.startWorker();
  const client = await fleet.connect();
  const solve = async (job) => {
    const { id } = await client.submit({ kind: 'regression', lambda: 1, ...job }, { nodes: 1 });
    return [...(await client.result(id)).x].map((value) => Number(value.toFixed(4)));
  };
  // The data lies inside the root, but its header leads out, so neither may be read in place.
  const stem = join(fleet.subfolder('data'), 'b');
  writeFileSync(`${stem}.cfl`, Float32Array.of(3, 4, 0, 0.5));
  writeFileSync(join(fleet.folder, 'outside.hdr'), '# Dimensions\n2 1\n');
  symlinkSync('../outside.hdr', `${stem}.hdr`);
  expect(await solve({ target: stem })).toEqual([2.4, 3.2, 0, 0]);
  expect(staged(fleet)).toHaveLength(2);
  expect(await solve({ target: Float64Array.of(3, -2) })).toEqual([2, -1]);
  await expect(solve({ target: 1, matrix: new URL('file:///own.js') })).rejects.toThrow(
    /names a module/,
  );
});

it('refuses a file that is no longer the one that the job was submitted with', async () => {
  const fleet = freshFleet();
  await fleet.startCoordinator();
  const client = await fleet.connect();
  const lasso = writeLasso(fleet.subfolder('data'), 'data', SHAPE);
  const { id } = await client.submit(lasso.job, { nodes: 1 });
  writeLasso(fleet.subfolder('data'), 'data', { ...SHAPE, seed: 2 });
  await fleet.startWorker();
  await expect(client.result(id)).rejects.toThrow(`w1 sees different bytes at ${lasso.matrix}`);
});

it('refuses to mix the data of workers that see different bytes under one path', async () => {
  const fleet = freshFleet();
  await fleet.startCoordinator();
  // Each process finds its own working folder at this path.
  const elsewhere = '/proc/self/cwd';
  for (const seed of [1, 2]) {
    const cwd = fleet.subfolder(`machine${seed}`);
    writeLasso(cwd, 'data', { ...SHAPE, seed });
    await fleet.startWorker(['--data-root', cwd], { cwd });
  }
  const file = join(fleet.folder, 'job.json');
  const [matrix, target] = ['matrix', 'target'].map((part) => `${elsewhere}/data-${part}.npy`);
  writeFileSync(file, JSON.stringify({ kind: 'regression', matrix, target, lambda: 1 }));
  const { code, stderr } = await fleet.run(['solve', file, '--nodes', 2, ...fleet.access]);
  expect(stderr).toContain(`Worker w2 sees different bytes at ${matrix} than worker w1 sees.`);
  expect(code).toBe(2);
});

it('sends a file later, when the only worker left cannot read it', async () => {
  const fleet = freshFleet();
  await fleet.startCoordinator();
  const first = await fleet.startWorker();
  const client = await fleet.connect();
  const lasso = writeLasso(fleet.subfolder('data'), 'data', SHAPE);
  const ahead = await client.submit(writeLasso(fleet.subfolder('data'), 'ahead', ENDLESS).job);
  const { id } = await client.submit(lasso.job);
  first.kill();
  await first.done;
  await client.cancel(ahead.id);
  await fleet.startWorker(['--data-root', fleet.subfolder('empty')]);
  const { detail } = await reaches(client, id, ({ wanted, detail }) => wanted && detail);
  expect(detail).toContain(`w2 has no ${lasso.matrix}`);
  expectCertified(lasso, await client.result(id));
});

it('refuses a job that does not fit, with both sizes, and passes over a worker that is too small', async () => {
  const fleet = freshFleet();
  await fleet.startCoordinator();
  await fleet.startWorker(['--memory', '2MB']);
  const lasso = writeLasso(fleet.subfolder('data'), 'data', SHAPE);
  const { code, stderr } = await fleet.run(['solve', lasso.file, ...fleet.access]);
  expect(stderr).toMatch(/needs about [\d.]+ MB of memory on worker w1, which has 2 MB/);
  expect(code).toBe(2);

  await fleet.startWorker();
  const client = await fleet.connect();
  const { id } = await client.submit(lasso.job);
  expectCertified(lasso, await client.result(id));
  expect((await client.status(id)).workers).toEqual(['w2']);
});
