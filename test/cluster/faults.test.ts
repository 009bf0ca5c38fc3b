import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readSolution, SLOW, writeLasso } from '../../tools/cluster/lasso.js';
import { ENDLESS, expectCertified, freshFleet, reaches } from './fleet.js';

/** A cluster whose one job is being solved by all of its workers, and has a checkpoint. */
async function midSolve(count, { flags = [], shape = SLOW } = {}) {
  const fleet = freshFleet();
  await fleet.startCoordinator(flags);
  const workers = await fleet.startWorkers(count);
  const client = await fleet.connect();
  const lasso = writeLasso(fleet.subfolder('data'), 'slow', shape);
  const { id } = await client.submit(lasso.job, { nodes: count });
  const status = await reaches(client, id, ({ checkpoints }) => checkpoints > 0);
  // In node order.
  workers.sort((a, b) => status.workers.indexOf(a.name) - status.workers.indexOf(b.name));
  return { fleet, workers, client, lasso, id };
}

it('resumes on the rest, from the checkpoint, when a worker is killed', async () => {
  const { workers, client, lasso, id } = await midSolve(3);
  workers[0].kill();
  await reaches(client, id, ({ recoveries }) => recoveries > 0);
  const iterations = [];
  const result = await client.result(id, {
    onProgress: (news) => iterations.push(news.iterations),
  });
  expectCertified(lasso, result);
  expect(result).toMatchObject({ nodes: 2, recoveries: 1 });
  expect(iterations[0]).toBeGreaterThan(0);
});

it('gives up a frozen worker, and takes it back when it wakes', async () => {
  const { workers, client, lasso, id } = await midSolve(2, { flags: ['--heartbeat-timeout', 3] });
  workers[1].kill('SIGSTOP');
  const result = await client.result(id);
  expectCertified(lasso, result);
  expect(result).toMatchObject({ nodes: 1, recoveries: 1 });
  expect((await client.status(id)).notes.join()).toContain(
    `${workers[1].name} was lost (it fell silent)`,
  );

  workers[1].kill('SIGCONT');
  const next = await client.submit({ ...lasso.job, method: 'pbc-homotopy' }, { nodes: 2 });
  expect(await client.result(next.id)).toMatchObject({ status: 'converged', nodes: 2 });
});

it('shows that it waits when every worker is lost, and resumes when one joins', async () => {
  const { fleet, workers, client, lasso, id } = await midSolve(2);
  for (const worker of workers) worker.kill();
  await reaches(client, id, ({ state, detail }) => state === 'waiting' && detail);
  const { stdout } = await fleet.run(['jobs', ...fleet.access]);
  expect(stdout).toMatch(new RegExp(`${id} +waiting .*Waiting for a worker; the job fails at 2`));
  await fleet.startWorker(['--threads', 2]);
  const result = await client.result(id);
  expectCertified(lasso, result);
  expect(result).toMatchObject({ nodes: 1, ranks: 2 });
});

it('fails at the deadline when no worker comes', async () => {
  const { fleet, workers, id } = await midSolve(1, {
    flags: ['--wait-limit', 0.5],
    shape: ENDLESS,
  });
  workers[0].kill();
  const { code, stderr } = await fleet.run(['result', id, ...fleet.access]);
  expect(stderr).toContain('Gave up after waiting 0.5 seconds for a worker.');
  expect(code).toBe(1);
});

it('keeps its queue and results when the coordinator is killed, and the command waits', async () => {
  const { fleet, client, lasso, id } = await midSolve(2);
  const quick = writeLasso(fleet.subfolder('private'), 'quick', { rows: 20, columns: 50 });
  const out = join(fleet.folder, 'out');
  const [attached, queued] = [
    fleet.start(['result', id, ...fleet.access, '--out', out, '--json']),
    await client.submit(quick.job),
  ];
  await attached.says(/Solving .* on 2 nodes/);
  const restart = async () => {
    fleet.coordinator.kill();
    await fleet.coordinator.done;
    await fleet.startCoordinator();
  };
  await restart();

  const { code, stdout } = await attached.done;
  expect(code).toBe(0);
  expectCertified(lasso, JSON.parse(stdout), readSolution(out));
  expect(JSON.parse(stdout).recoveries).toBe(1);
  const before = await client.result(queued.id);
  expectCertified(quick, before);

  await restart();
  expect(await client.result(queued.id)).toEqual(before);
  expect((await client.overview()).jobs.map((job) => job.id)).toEqual([id, queued.id]);
});

it('spends no try on a worker that is shut down', async () => {
  const { fleet, workers, client, id } = await midSolve(2, {
    flags: ['--max-tries', 1],
    shape: ENDLESS,
  });
  workers[1].kill('SIGTERM');
  expect((await workers[1].done).code).toBe(0);
  await reaches(client, id, ({ recoveries, notes }) => recoveries === 1 && /shut down/.test(notes));
  await client.close();
  fleet.coordinator.kill('SIGINT');
  expect((await fleet.coordinator.done).code).toBe(0);
});

it('counts the time before a recovery towards the time limit', async () => {
  const shape = { ...ENDLESS, job: { ...ENDLESS.job, timeLimit: 3 } };
  const { workers, client, id } = await midSolve(2, { shape });
  workers[1].kill();
  await reaches(client, id, ({ recoveries }) => recoveries > 0);
  const seconds = [];
  const result = await client.result(id, { onProgress: (news) => seconds.push(news.seconds) });
  expect(result).toMatchObject({ status: 'time-limit', recoveries: 1 });
  expect(seconds[0]).toBeGreaterThan(0.5);
});
