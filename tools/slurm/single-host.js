// A Slurm of one host, on loopback and in a temporary folder, for tests. Run this file to try
// `proxfleet launch slurm` by hand: it prints the variable to export, and serves until Ctrl-C.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { until } from '../cluster/fleet.js';

const PATH = `${process.env.PATH}:/usr/sbin:/usr/local/sbin`;
const PROGRAMS = ['munged', 'slurmctld', 'slurmd', 'sbatch'];

export const hasSlurm = PROGRAMS.every(
  (program) => !spawnSync(program, ['-V'], { env: { PATH, SLURM_CONF: '/dev/null' } }).error,
);

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** A job in the partition `urgent` pre-empts those in `main`. The cores and memory are made up. */
function configuration(folder, [controllerPort, nodePort]) {
  const [host] = hostname().split('.');
  const { username } = userInfo();
  return `ClusterName=proxfleet
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
SlurmUser=${username}
SlurmdUser=${username}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
# A requeued job waits until its last credential has expired.
AuthInfo=socket=${folder}/munge.socket,cred_expire=5
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
TmpFS=${folder}
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
ReturnToService=2
NodeName=${host} NodeAddr=127.0.0.1 CPUs=32 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES PriorityTier=1 GraceTime=60
PartitionName=urgent Nodes=ALL PriorityTier=2
`;
}

/** Resolves when it takes jobs. Slurm's commands reach it when `env` is added to their environment. */
export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), 'proxfleet-slurm-'));
  // munged refuses a socket that its clients could not reach.
  chmodSync(folder, 0o755);
  const env = { SLURM_CONF: join(folder, 'slurm.conf') };
  const options = { env: { ...process.env, ...env, PATH } };
  const daemons = [];
  const ask = async (program, ...parameters) =>
    (await promisify(execFile)(program, parameters.map(String), options)).stdout.trim();

  function start(program, ...parameters) {
    // Detached, so that Ctrl-C leaves them up until their jobs are cancelled.
    const child = spawn(program, parameters, { ...options, stdio: 'ignore', detached: true });
    daemons.unshift({ child, ended: once(child, 'exit') });
  }

  async function stopDaemons() {
    for (const { child, ended } of daemons) {
      child.kill();
      await ended;
    }
    rmSync(folder, { recursive: true, force: true });
  }

  async function stop() {
    try {
      await ask('scancel', '--user', userInfo().username);
      await until('the jobs to end', async () => (await ask('squeue', '--noheader')) === '');
    } finally {
      await stopDaemons();
    }
  }

  try {
    for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
    writeFileSync(env.SLURM_CONF, configuration(folder, await freePorts(2)));
    writeFileSync(join(folder, 'munge.key-file'), randomBytes(128), { mode: 0o600 });
    const files = ['socket', 'key-file', 'pid-file', 'seed-file'];
    start('munged', '--foreground', ...files.map((name) => `--${name}=${folder}/munge.${name}`));
    await until('munged', () => existsSync(join(folder, 'munge.socket')), 20);
    start('slurmctld', '-D');
    start('slurmd', '-D');
    await until('Slurm to take jobs', async () => {
      const dead = daemons.find(({ child }) => child.exitCode !== null)?.child.spawnfile;
      if (dead) throw new Error(`${dead} ended:\n${readFileSync(join(folder, `${dead}.log`))}`);
      return (await ask('sinfo', '--noheader', '--format=%T').catch(() => '')) === 'idle';
    });
  } catch (error) {
    await stopDaemons();
    throw error;
  }
  return { env, ask, stop };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const interrupted = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  const slurm = await startSlurm();
  console.log(`export SLURM_CONF=${slurm.env.SLURM_CONF}`);
  await interrupted;
  await slurm.stop();
}
