import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { proxfleet, scratch } from '../support/command.js';

/** With nothing on the PATH, and so no Slurm. */
async function launch(...flags) {
  const cwd = scratch({ 'job.yaml': 'kind: regression\ntarget: [1, 2]\nlambda: 1\n' });
  const env = { PATH: cwd, PROXFLEET_TOKEN: 'a-secret' };
  const outcome = await proxfleet(['launch', 'slurm', 'job.yaml', ...flags], { cwd, env });
  expect(readdirSync(cwd)).toEqual(['job.yaml']);
  return outcome;
}

it("prints a script that gives Slurm's flags to Slurm and the solver's to the solver", async () => {
  const { code, stdout } = await launch(
    ...['--dry-run', '--nodes', 4, '--threads', 8, '--partition', 'long', '--time', '1:00:00'],
    ...['--memory', '2GiB', '--account', 'a b', '--sbatch=--qos=low', '--time-limit', 30],
    ...['--method', 'fista', '--tol', 1e-8, '--max-iter', 7, '--option', 'steps=[1, 2.5]'],
  );
  expect(code).toBe(0);
  expect(stdout.match(/(?<=^#SBATCH ).*/gm)).toEqual(
    expect.arrayContaining([
      ...['--nodes=4', '--ntasks=4', '--cpus-per-task=8', '--partition=long', '--time=1:00:00'],
      ...['--mem=2048M', '--account="a b"', '--qos=low', '--requeue', '--signal=B:USR1@300'],
    ]),
  );
  expect(stdout).toContain(
    "--method=fista --tol=1e-8 --max-iter=7 --time-limit=30 --threads=8 '--option=steps=[1,2.5]'",
  );
  expect(stdout).not.toContain('a-secret');
});

it.each([
  [['--dry-run', '--account', 'a\ntouch owned'], 2, /--account cannot hold a line break/],
  [['--dry-run', '--sbatch', 'qos'], 2, /--name=value, not "qos"/],
  [['--dry-run', '--time', '2h'], 2, /HOURS:MINUTES:SECONDS.*not "2h"/],
  [[], 1, /Cannot find sbatch/],
])('refuses %j', async (flags, exitCode, message) => {
  const { code, stderr } = await launch(...flags);
  expect([code, stderr]).toEqual([exitCode, expect.stringMatching(message)]);
});
