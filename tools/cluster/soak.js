// Kills and freezes workers and the coordinator at random moments while jobs run, then checks that
// every job that was acknowledged has the right answer.
//
//     npm run soak -- [--kills 50] [--seed 1]
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { Random } from '@proxfleet/core/internal';
import { Fleet, until } from './fleet.js';
import { SLOW, writeLasso } from './lasso.js';

const { values } = parseArgs({
  options: { kills: { type: 'string', default: '50' }, seed: { type: 'string', default: '1' } },
});
const [kills, seed] = [Number(values.kills), Number(values.seed)];
const WORKERS = 4;
const HEARTBEAT_SECONDS = 2;

const random = new Random(104729 * seed);
const pick = (items) => items[random.integer(items.length)];
const fleet = new Fleet();
const workers = [];
const submitted = [];

async function replace(worker) {
  workers[workers.indexOf(worker)] = await fleet.startWorker(['--threads', 1 + random.integer(2)]);
}

async function killWorkers(victims) {
  for (const worker of victims) worker.kill();
  await sleep(1000 * random.uniform());
  await Promise.all(victims.map(replace));
}

async function freeze(started) {
  started.kill('SIGSTOP');
  // Sometimes it wakes before it is given up, and sometimes after.
  await sleep(1000 * HEARTBEAT_SECONDS * 2 * random.uniform());
  started.kill('SIGCONT');
}

async function killCoordinator() {
  fleet.coordinator.kill();
  await fleet.coordinator.done;
  await sleep(500 * random.uniform());
  await fleet.startCoordinator();
}

const KILLS = [
  ['kill a worker', () => killWorkers([pick(workers)])],
  ['kill a worker', () => killWorkers([pick(workers)])],
  ['kill every worker', () => killWorkers([...workers])],
  ['kill the coordinator', killCoordinator],
  ['kill everything', () => Promise.all([killCoordinator(), killWorkers([...workers])])],
];
const FREEZES = [
  ['freeze a worker', () => freeze(pick(workers))],
  ['freeze the coordinator', () => freeze(fleet.coordinator)],
];

/** Half of the jobs lie outside the workers' data root, so that faults hit staging too. */
function submit(client) {
  const number = submitted.length;
  const method = pick(['fista-restart', 'working-set', 'pbc-homotopy']);
  const shape = {
    ...SLOW,
    correlation: pick([0.5, 0.9, 0.99]),
    ratio: pick([0.02, 0.1]),
    seed: 1000 * seed + number,
    job: { method },
  };
  const lasso = writeLasso(fleet.subfolder(pick(['data', 'private'])), `job${number}`, shape);
  const entry = {
    lasso,
    accepted: client.submit(lasso.job, { nodes: pick([undefined, 1, 2, 3]) }),
  };
  // Not awaited, so that faults hit submissions.
  entry.result = entry.accepted.then(({ id }) => client.result(id)).catch((error) => ({ error }));
  void entry.result.then(() => (entry.over = true));
  submitted.push(entry);
}

async function inflict(client, [name, fault], count) {
  while (submitted.filter(({ over }) => !over).length < 6) submit(client);
  const phases = async () => (await client.overview()).jobs.flatMap(({ phase }) => phase ?? []);
  // Most faults wait for a run, and the rest hit the recovery from the fault before.
  const running = async () => (await phases()).length > 0 || submitted.every(({ over }) => over);
  if (random.uniform() < 0.85) await until('a job to run', running);
  await sleep(3500 * random.uniform());
  console.log(`${count}: ${name}; running jobs are ${(await phases()).join(', ') || 'none'}`);
  await fault();
}

async function soak() {
  // Faults here come faster than any job deserves, so the limit on tries must not end one.
  await fleet.startCoordinator(['--heartbeat-timeout', HEARTBEAT_SECONDS, '--max-tries', 1000]);
  workers.push(...(await fleet.startWorkers(WORKERS)));
  const client = await fleet.connect();
  for (let kill = 1; kill <= kills; kill++) {
    if (random.uniform() < 0.25) await inflict(client, pick(FREEZES), 'extra');
    await inflict(client, pick(KILLS), `${kill}/${kills}`);
  }
  await until('the jobs to end', () => submitted.every(({ over }) => over), 600);

  const problems = [];
  for (const [number, { lasso, result }] of submitted.entries()) {
    const { error, status, objective, x } = await result;
    const check = x && lasso.judge(x);
    if (error) problems.push(`job ${number} failed: ${error.message}`);
    else if (status !== 'converged' || !(check.gap <= 1.01e-6)) {
      problems.push(`job ${number} is ${status}, with a gap of ${check.gap}`);
    } else if (Math.abs(objective / check.objective - 1) > 1e-9) {
      problems.push(`job ${number} reports ${objective} for a point that gives ${check.objective}`);
    }
  }
  const { jobs } = await client.overview();
  if (jobs.length !== submitted.length) {
    problems.push(
      `${submitted.length} jobs were submitted, and the coordinator has ${jobs.length}`,
    );
  }
  for (const { code, stderr } of fleet.processes) {
    if (typeof code === 'number') problems.push(`a process ended by itself: ${stderr.slice(-500)}`);
  }
  const recoveries = jobs.reduce((sum, job) => sum + job.recoveries, 0);
  console.log(`seed ${seed}: ${kills} kills, ${jobs.length} jobs, ${recoveries} recoveries`);
  console.log(problems.join('\n') || 'Every job ended with a certified answer.');
  return problems.length === 0;
}

process.once('SIGINT', () => void fleet.close().then(() => process.exit(130)));
try {
  process.exitCode = (await soak()) ? 0 : 1;
} finally {
  await fleet.close();
}
