import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { solve } from '@proxfleet/jobs';
import { afterAll, beforeEach, describe, expect, it } from 'vitest';
import { Fleet } from '../../tools/cluster/fleet.js';
import { readSolution, writeLasso } from '../../tools/cluster/lasso.js';
import { hasMpi, MPIRUN } from '../../tools/cluster/mpirun.js';
import { hasSlurm, startSlurm } from '../../tools/slurm/single-host.js';
import { ENDLESS, expectCertified } from '../cluster/fleet.js';
import { need } from '../support/requirements.js';

const AWKWARD = `-a b'c"d $(touch owned) %j #\\e\n#SBATCH`;
const ON_THIS_HOST = { OMPI_MCA_pml: 'ob1', OMPI_MCA_btl: 'self,vader', UCX_TLS: 'self,sm' };

let starting;
let slurm;
beforeEach(async (context) => {
  need(context, hasSlurm && Object.keys(MPIRUN).every(hasMpi), 'Slurm, munge or an MPI library');
  slurm = await (starting ??= startSlurm());
});
afterAll(() => slurm?.stop());

/** Launches a lasso on two nodes, and waits for it in the background. */
async function launch(context, shape, flags, { name = 'job', out = 'out' } = {}) {
  const fleet = new Fleet();
  context.onTestFinished(() => fleet.close());
  const lasso = writeLasso(fleet.folder, name, shape);
  const args = ['launch', 'slurm', lasso.file, '--nodes', 2, `--out=${out}`, '--wait', '--json'];
  const options = { cwd: fleet.subfolder('50%j "done"'), env: { ...slurm.env, ...ON_THIS_HOST } };
  const command = fleet.start([...args, ...flags], options);
  const [, id] = await command.says(/Submitted Slurm job (\d+)/);
  const describe = () => slurm.ask('scontrol', 'show', 'job', id);
  return { lasso, command, id, describe, cwd: options.cwd, out: join(options.cwd, out) };
}

/** Waits for the second run, ends it, and checks that it went on from exactly where the first stopped. */
async function expectResumed({ command, id, describe, lasso, out }) {
  const [, from] = await command.says(/Resuming from the checkpoint at iteration (\d+)/);
  const stopped = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
  expect(stopped).toMatchObject({ status: 'cancelled', iterations: Number(from) });
  await command.says(/Resuming.*iteration \d+: /s);
  await slurm.ask('scancel', '--signal=TERM', id);
  const result = JSON.parse((await command.done).stdout);
  expect(command.code).toBe(3);
  expect(result.iterations).toBeGreaterThan(stopped.iterations);
  expect(result.objective / lasso.judge(readSolution(out)).objective).toBeCloseTo(1, 6);
  expect(await describe()).toContain('Restarts=1');
}

describe.concurrent.each(['websocket', 'mpi'])('over %s', (transport) => {
  it('matches the local answer, whatever the names', async (context) => {
    const name = `it's "a" #1 \\ 100% hetjob`;
    const flags = ['--transport', transport, '--threads', 2, '--name', name, '--memory', '1GiB'];
    const names = { name: AWKWARD, out: AWKWARD };
    const job = await launch(context, { rows: 40, columns: 90 }, flags, names);
    const { code, stdout, stderr } = await job.command.done;

    expect(code, stderr).toBe(0);
    const result = JSON.parse(stdout);
    expect(result).toMatchObject({ nodes: 2, ranks: 4 });
    expectCertified(job.lasso, result, readSolution(job.out));
    expect(result.objective / (await solve(job.lasso.job)).objective).toBeCloseTo(1, 5);
    expect(await job.describe()).toContain(`JobName=${name}\n`);
    expect(await job.describe()).toContain('MinMemoryNode=2G');
    expect(readdirSync(job.cwd)).not.toContain('owned');
  });

  it('checkpoints on the warning signal, requeues and resumes', async (context) => {
    const job = await launch(context, ENDLESS, ['--transport', transport]);
    await job.command.says(/iteration \d+: /);
    await slurm.ask('scancel', '--batch', '--signal=USR1', job.id);
    await expectResumed(job);
  });
});

it.concurrent("keeps the dashboard's key out of the log, and stays cancelled", async (context) => {
  const { command, id, describe, out } = await launch(context, ENDLESS, []);
  await command.says(/iteration \d+: /);
  const file = join(out, 'dashboard.url');
  const address = new URL(readFileSync(file, 'utf8'));
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect((await fetch(address)).status).toBe(200);
  expect(command.stderr).toContain(`-L ${address.port}:127.0.0.1:${address.port} `);

  await slurm.ask('scancel', id);
  expect((await command.done).code).toBe(1);
  expect(command.stderr).toMatch(/ended as CANCELLED/);
  expect(command.stderr).not.toMatch(/[0-9a-f]{64}/);
  expect(await describe()).toMatch(/JobState=CANCELLED.*Restarts=0/s);
});

it.concurrent("exits with the job's code", async (context) => {
  const flags = ['--mpi', '--option', 'nonsense=[1,2]'];
  const { command } = await launch(context, { rows: 4, columns: 4 }, flags);
  const { code, stderr } = await command.done;
  expect([code, stderr.match(/^error: .*nonsense/gm)?.length]).toEqual([2, 1]);
});

// By itself, as it would pre-empt the other tests' jobs too.
it('resumes after pre-emption', async (context) => {
  const job = await launch(context, ENDLESS, []);
  await job.command.says(/iteration \d+: /);
  await slurm.ask('sbatch', '--partition=urgent', '--exclusive', '-o/dev/null', '--wrap=true');
  await expectResumed(job);
});
