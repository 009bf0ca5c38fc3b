import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { until } from '../../tools/cluster/fleet.js';
import { readSolution, SLOW, writeLasso } from '../../tools/cluster/lasso.js';
import { ENDLESS, expectCertified, freshFleet } from './fleet.js';

function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** `solve --nodes 2`, once it is solving. */
async function solving(shape, flags = [], fleet = freshFleet()) {
  const lasso = writeLasso(fleet.folder, 'job', shape);
  const out = join(fleet.folder, 'out');
  const args = ['solve', lasso.file, '--nodes', 2, '--out', out, '--json', ...flags];
  // In a process group of its own, as a shell would start it.
  const command = fleet.start(args, { detached: true });
  await command.says(/Solving .* on 2 nodes/);
  const children = readFileSync(`/proc/${command.pid}/task/${command.pid}/children`, 'utf8');
  const nodes = children.trim().split(' ').map(Number);
  expect(nodes).toHaveLength(2);
  const leftovers = () => [...nodes.filter(isAlive), ...readdirSync(fleet.subfolder('tmp'))];
  return { fleet, lasso, out, command, nodes, leftovers };
}

it('fits a table on more nodes than it has columns', async () => {
  const fleet = freshFleet();
  writeFileSync(join(fleet.folder, 'line.csv'), 'x,y\n1,2\n2,4\n3,6\n4,8\n5,10\n');
  const args = ['fit', 'line.csv', '--target', 'y', '--lambda', 1, '--nodes', 3, '--out', 'out'];
  const { code, stdout } = await fleet.run([...args, '--json']);
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ nodes: 3, intercept: expect.closeTo(0.3, 5) });
  expect(readSolution(join(fleet.folder, 'out'))[0]).toBeCloseTo(1.9, 5);
  expect(readFileSync(join(fleet.folder, 'out/coefficients.csv'), 'utf8')).toMatch(/^x,1\.[89]/m);
  expect(readdirSync(fleet.subfolder('tmp'))).toEqual([]);
});

it('gives the right answer when a node is killed', async () => {
  const { lasso, out, command, nodes, leftovers } = await solving(SLOW);
  process.kill(nodes[1], 'SIGKILL');
  const { stdout } = await command.done;
  expectCertified(lasso, JSON.parse(stdout), readSolution(out));
  expect(JSON.parse(stdout).recoveries).toBe(1);
  expect(leftovers()).toEqual([]);
});

it.each(['SIGINT', 'SIGTERM'])(
  'saves the best point on %s, and leaves nothing behind',
  async (signal) => {
    const { lasso, out, command, leftovers } = await solving(ENDLESS);
    process.kill(-command.pid, signal);
    const { code, stdout } = await command.done;
    const { status, objective } = JSON.parse(stdout);
    expect([code, status]).toEqual([3, 'cancelled']);
    expect(objective / lasso.judge(readSolution(out)).objective).toBeCloseTo(1, 6);
    expect(leftovers()).toEqual([]);
  },
);

it('leaves nothing behind when it is killed, and resumes from --checkpoint on other nodes', async () => {
  const { fleet, lasso, command, leftovers } = await solving(ENDLESS, ['--checkpoint', 'saved']);
  const saved = () =>
    readdirSync(fleet.subfolder('saved')).some((name) => name.endsWith('.checkpoint'));
  await until('a checkpoint', saved);
  command.kill();
  await until('the nodes to go', () => leftovers().length === 0);

  // The saved state is already past this limit, so only a run that resumes can report more.
  const args = ['solve', lasso.file, '--checkpoint', 'saved', '--max-iter', 1, '--json'];
  for (const flags of [['--nodes', 3], []]) {
    expect(JSON.parse((await fleet.run([...args, ...flags])).stdout).iterations).toBeGreaterThan(1);
  }
});
