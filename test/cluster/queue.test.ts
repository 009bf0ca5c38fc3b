import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startCoordinator } from '@proxfleet/cluster';
import { pack, unpack } from 'msgpackr';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { readSolution, writeLasso } from '../../tools/cluster/lasso.js';
import { ENDLESS, freshFleet, reaches } from './fleet.js';

const INLINE = {
  kind: 'regression',
  matrix: [
    [1, 0],
    [0, 1],
  ],
  target: [3, 1],
  lambda: 2,
};

/** A coordinator in this process, on the fleet's state folder. */
async function embedded(fleet, options) {
  const coordinator = await startCoordinator({
    state: fleet.state,
    port: 0,
    logLevel: 'silent',
    ...options,
  });
  onTestFinished(coordinator.close);
  fleet.url = coordinator.url;
  return coordinator;
}

it('runs jobs in order and side by side, and cancels them', async () => {
  const fleet = freshFleet();
  await fleet.startCoordinator();
  await fleet.startWorkers(2);
  const client = await fleet.connect();
  const lasso = writeLasso(fleet.subfolder('data'), 'endless', ENDLESS);
  const detached = await fleet.run([
    'solve',
    lasso.file,
    '--nodes',
    1,
    '--detach',
    ...fleet.access,
  ]);
  const ids = [detached.stdout.trim()];
  for (const [job, nodes] of [
    [INLINE, 9],
    [lasso.job, 1],
    [INLINE, 2],
    [INLINE, 1],
  ]) {
    ids.push((await client.submit(job, { nodes })).id);
  }
  const [first, huge, second, pair, last] = ids;
  for (const id of [first, second]) await reaches(client, id, ({ phase }) => phase === 'solving');
  const listed = JSON.parse((await fleet.run(['jobs', '--json', ...fleet.access])).stdout);
  expect(listed.map(({ id }) => id)).toEqual(ids);
  expect(listed.map(({ state }) => state)).toEqual([
    'running',
    'queued',
    'running',
    'queued',
    'queued',
  ]);
  expect(listed[1].detail).toContain('Waiting for 9 workers (it has 2)');

  // One worker is then free, but the last job must not pass the one that needs two.
  expect((await fleet.run(['cancel', first, ...fleet.access])).code).toBe(0);
  const out = join(fleet.folder, 'out');
  const { code, stdout } = await fleet.run([
    'result',
    first,
    '--out',
    out,
    '--json',
    ...fleet.access,
  ]);
  expect([code, JSON.parse(stdout).status]).toEqual([3, 'cancelled']);
  expect(JSON.parse(stdout).objective / lasso.judge(readSolution(out)).objective).toBeCloseTo(1, 6);
  expect((await client.status(last)).state).toBe('queued');

  await client.cancel(second);
  for (const id of [pair, last]) {
    expect([...(await client.result(id)).x]).toEqual([expect.closeTo(1, 6), 0]);
  }
  expect((await client.cancel(huge)).state).toBe('cancelled');
  await expect(client.result(huge)).rejects.toThrow(/cancelled before it had a result/);
  await expect(client.status('nothing')).rejects.toThrow('There is no job "nothing"');
});

it('fails a job that keeps ending its workers, after the stated tries', async () => {
  const fleet = freshFleet();
  await embedded(fleet, { maxTries: 3 });
  let deaths = 0;
  for (let k = 0; k < 4; k++) {
    const headers = { authorization: `Bearer ${fleet.token}` };
    const socket = new WebSocket(`${fleet.url}/worker`, 'proxfleet.1', { headers });
    const self = { id: `${k}`.repeat(12), name: `frail${k}`, threads: 1, exact: true, memory: 1e9 };
    const address = { host: '127.0.0.1', port: 1 };
    socket.on('open', () =>
      socket.send(pack({ type: 'hello', ...self, address, backends: ['typescript'] })),
    );
    socket.on('message', (bytes) => {
      if (unpack(bytes).type !== 'prepare') return;
      deaths++;
      socket.terminate();
    });
  }
  const client = await fleet.connect();
  const { id } = await client.submit(INLINE, { nodes: 1 });
  await expect(client.result(id)).rejects.toThrow(/Gave up after 3 tries in a row/);
  expect(deaths).toBe(3);
});

it('opens a state folder that a crash left untidy, and removes what is past its retention', async () => {
  const fleet = freshFleet();
  const coordinator = await embedded(fleet);
  await expect(embedded(fleet)).rejects.toThrow(/Another coordinator is using the state folder/);
  const client = await fleet.connect();
  const [old, kept] = [1, 2].map((seed) =>
    writeLasso(fleet.folder, `job${seed}`, { rows: 3, columns: 3, seed }),
  );
  await client.cancel((await client.submit(old.job)).id);
  const { id } = await client.submit(kept.job);
  await client.close();
  await coordinator.close();

  const [jobs, files] = ['jobs', 'files'].map((part) => join(fleet.state, part));
  for (const name of readdirSync(files)) utimesSync(join(files, name), 0, 0);
  writeFileSync(join(files, 'upload.partial'), '');
  for (const name of ['a', 'b']) mkdirSync(join(jobs, name.repeat(12)));
  const damaged = join(jobs, 'b'.repeat(12), 'record.json');
  writeFileSync(damaged, '{"version": 1, "seq');
  await embedded(fleet, { retainDays: 0 });
  expect((await (await fleet.connect()).overview()).jobs.map((job) => job.id)).toEqual([id]);
  expect(readdirSync(jobs).sort()).toEqual([id, 'b'.repeat(12)].sort());
  expect(readdirSync(files)).toHaveLength(2);
  expect(existsSync(damaged)).toBe(true);
});
