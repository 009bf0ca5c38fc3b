import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { solve } from '@proxfleet/jobs';
import { expect, it } from 'vitest';
import { readSolution, writeLasso } from '../../tools/cluster/lasso.js';
import { hasMpi, MPIRUN } from '../../tools/cluster/mpirun.js';
import { ENDLESS, expectCertified, freshFleet } from '../cluster/fleet.js';
import { need } from '../support/requirements.js';

const SMALL = { rows: 40, columns: 90 };

/** Starts the command under mpirun. Each process first runs the shell code `before`, with its `$rank`. */
function mpirun(context, fleet, library, processes, args, before = ':') {
  need(context, hasMpi(library), MPIRUN[library][0]);
  const script = `rank=$OMPI_COMM_WORLD_RANK$PMI_RANK; echo $$ >pid$rank; ${before}; exec "$@"`;
  const prefix = [...MPIRUN[library], '-n', processes, 'sh', '-c', script, 'sh'];
  const started = fleet.start([...args, '--mpi'], { prefix });
  const pidOf = (rank) => Number(readFileSync(join(fleet.folder, `pid${rank}`), 'utf8'));
  return Object.assign(started, { pidOf });
}

const errorsIn = (text) => text.match(/^error: .*/gm);

it.for(Object.keys(MPIRUN))('matches the local answer under %s', async (library, context) => {
  const fleet = freshFleet();
  const lasso = writeLasso(fleet.folder, 'job', SMALL);
  // The last process has only the slowest kernels, and each would write to a folder of its own.
  const before = '[ $rank = 2 ] && export PROXFLEET_BACKEND=typescript; set -- "$@" --out out$rank';
  const args = ['solve', lasso.file, '--json'];
  const { code, stdout, stderr } = await mpirun(context, fleet, library, 3, args, before).done;

  expect(code, stderr).toBe(0);
  const [result, local] = [JSON.parse(stdout), await solve(lasso.job)];
  const out = join(fleet.folder, 'out0');
  expectCertified(lasso, result, readSolution(out));
  expect(result.objective / local.objective).toBeCloseTo(1, 5);
  expect(result).toMatchObject({ nodes: 3, ranks: 3, backend: 'typescript' });
  expect(stderr.match(/Solving with/g)).toHaveLength(1);
  expect(['out1', 'out2'].filter((name) => existsSync(join(fleet.folder, name)))).toEqual([]);
  const { ranks } = JSON.parse(readFileSync(join(out, 'history.json'), 'utf8'));
  expect(ranks.map(({ node }) => node)).toEqual([0, 1, 2]);
});

it.for([
  ['a missing job', 'Open MPI', 'mv job.json other.json', /process 1 .*job\.json: no such file/],
  ['other data', 'MPICH', 'cp other-target.npy job-target.npy', /job-target\.npy holds different/],
  ['another tolerance', 'MPICH', 'set -- "$@" --tol 0.1', /flags differ .* process 1/],
  ['an unknown flag', 'MPICH', 'set -- "$@" --odd', /process 1 .*unknown option '--odd'/],
])('ends all, with one message, if one process has %s', async (row, context) => {
  const [, library, change, message] = row;
  const fleet = freshFleet();
  for (const folder of ['0', '1'].map((name) => fleet.subfolder(name))) {
    writeLasso(folder, 'job', SMALL);
    writeLasso(folder, 'other', { ...SMALL, seed: 2 });
  }
  const before = `cd $rank; if [ $rank = 1 ]; then ${change}; fi`;
  const args = ['solve', 'job.json'];
  const { code, stderr } = await mpirun(context, fleet, library, 2, args, before).done;
  expect([code, errorsIn(stderr)]).toEqual([2, [expect.stringMatching(message)]]);
});

it('keeps the best point when any process is told to stop, and resumes on another count', async (context) => {
  const fleet = freshFleet();
  const lasso = writeLasso(fleet.folder, 'job', ENDLESS);
  const args = ['solve', lasso.file, '--out', 'out', '--checkpoint', 'saved', '--json'];
  const first = mpirun(context, fleet, 'MPICH', 3, [...args, '--dashboard']);
  const [address] = await first.says(/http:\S+/);
  await first.says(/iteration \d+/);
  expect((await fetch(address)).status).toBe(200);
  process.kill(first.pidOf(2), 'SIGTERM');
  const stopped = JSON.parse((await first.done).stdout);
  expect([first.code, stopped.status]).toEqual([3, 'cancelled']);
  const x = readSolution(join(fleet.folder, 'out'));
  expect(stopped.objective / lasso.judge(x).objective).toBeCloseTo(1, 6);

  const further = [...args, '--max-iter', stopped.iterations + 5];
  const { stdout, stderr } = await mpirun(context, fleet, 'MPICH', 2, further).done;
  expect(stderr).toContain(`Resuming from the checkpoint at iteration ${stopped.iterations}.`);
  expect(JSON.parse(stdout)).toMatchObject({ nodes: 2, iterations: stopped.iterations + 5 });
  expect(JSON.parse(stdout).rounds).toBeLessThan(100);
});

it('ends all when a process is killed', async (context) => {
  const fleet = freshFleet();
  const lasso = writeLasso(fleet.folder, 'job', ENDLESS);
  const launch = mpirun(context, fleet, 'Open MPI', 2, ['solve', lasso.file, '--out', 'out']);
  await launch.says(/Solving with/);
  process.kill(launch.pidOf(1), 'SIGKILL');
  expect((await launch.done).code).toBe(128 + 9);
  expect(existsSync(join(fleet.folder, 'out/result.json'))).toBe(false);
});

it("refuses a library that is not the launcher's", async (context) => {
  const fleet = freshFleet();
  const lasso = writeLasso(fleet.folder, 'job', SMALL);
  need(context, hasMpi('MPICH'), 'MPICH');
  const before = 'export PROXFLEET_MPI_LIBRARY=libmpich.so.12 UCX_TLS=self,sm';
  const launch = mpirun(context, fleet, 'Open MPI', 2, ['solve', lasso.file], before);
  const { code, stderr } = await launch.done;
  expect([code, stderr]).toEqual([1, expect.stringMatching(/2 processes .* sees only this one/)]);
});

it.each([
  ['libnothing.so', /needs an MPI library.*PROXFLEET_MPI_LIBRARY.*libnothing\.so/s],
  ['libm.so.6', /libm\.so\.6 is not Open MPI, MPICH/],
])('says what is wrong with the library %s', async (library, message) => {
  const env = { PROXFLEET_MPI_LIBRARY: library };
  const { code, stderr } = await freshFleet().run(['mri', 'phantom', '--mpi'], { env });
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
});
