// What nodes cost and save: rounds, bytes between nodes, and the peak memory of every process.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Fleet } from '../../cluster/fleet.js';
import { lassoInstance } from '../lasso/instance.js';
import { bestOfThree, digits, megabytes, printTable, proxfleet } from '../measure.js';

const NODES = [1, 2, 4, 8];
/** Enough to tell whether it takes ten times the rounds. */
const GRADIENT_STEPS = 600;
const TINY = { kind: 'regression', target: [3, 1, 4, 1, 5, 9, 2, 6], lambda: 2 };

const peakOf = ({ pid }) => 1024 * /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`))[1];

/** NAME@RATIO is the instance at another ratio of λ, and so with another size of working set. */
function instanceOf(text) {
  const [name, ratio] = text.split('@');
  const instance = lassoInstance(name);
  if (!ratio) return instance;
  const job = join(instance.folder, `job-${ratio}.json`);
  const fields = { lambda: undefined, lambdaRatio: Number(ratio) };
  writeFileSync(job, JSON.stringify({ ...JSON.parse(readFileSync(instance.job)), ...fields }));
  return { ...instance, job };
}

/** On new workers of one thread each, since a process's peak never falls. */
async function measure({ folder, job }, nodes) {
  const fleet = new Fleet();
  try {
    await fleet.startCoordinator();
    await fleet.startWorkers(nodes, ['--data-root', folder]);
    const client = await fleet.connect();
    const empty = await client.wait((await client.submit(TINY, { nodes })).id);
    const out = join(fleet.folder, 'out');
    const { result, peak } = proxfleet([
      'solve',
      job,
      '--nodes',
      nodes,
      '--out',
      out,
      ...fleet.access,
    ]);
    if (result.status !== 'converged') throw new Error(`${job} is ${result.status}.`);
    // The command blocked this process for so long that its client may have been dropped.
    const { jobs } = await (await fleet.connect()).overview();
    const [node, idle] = [jobs[1], empty].map(({ peakMemory }) => Math.max(...peakMemory));
    return { result, node, idle, client: peak, coordinator: peakOf(fleet.coordinator) };
  } finally {
    await fleet.close();
  }
}

/** Two nodes of one thread against one node of two, and the rounds that a gradient method takes. */
function compare({ folder, job }) {
  const run = (...flags) =>
    proxfleet(['solve', job, '--out', join(folder, 'out-nodes'), ...flags]).result;
  const best = (...flags) =>
    bestOfThree(
      () => run(...flags),
      ({ seconds }) => seconds.solve,
    );
  const [threads, nodes] = [best('--threads', 2), best('--nodes', 2, '--threads', 1)];
  const gradient = run(
    '--nodes',
    2,
    '--threads',
    1,
    '--method',
    'fista-restart',
    '--max-iter',
    GRADIENT_STEPS,
  );
  const ratio = nodes.seconds.solve / threads.seconds.solve;
  const verdict = (met) => (met ? 'met' : 'missed');
  return [
    digits(threads.seconds.solve),
    digits(nodes.seconds.solve),
    `${digits(ratio, 3)}, ${verdict(ratio <= 1.3)}`,
    `${nodes.rounds}, ${verdict(nodes.rounds <= Math.min(60, gradient.rounds / 10))}`,
    `${gradient.status === 'converged' ? '' : 'over '}${gradient.rounds}`,
  ];
}

export default async function cluster(cases) {
  const names = cases.length > 0 ? cases : ['wide', 'wide@0.3', 'tall', 'text'];
  const scaling = [];
  for (const name of names) {
    console.error(`Measuring ${name}…`);
    const instance = instanceOf(name);
    let whole;
    for (const nodes of NODES) {
      const { result, node, idle, client, coordinator } = await measure(instance, nodes);
      whole ??= node - idle;
      const memory = [megabytes(node), megabytes(node - idle), digits((node - idle) / whole)];
      const others = [coordinator, client].map(megabytes);
      scaling.push([
        name,
        nodes,
        result.rounds,
        `${digits(result.bytesSent / 1e6, 3)} MB`,
        ...memory,
        ...others,
      ]);
    }
  }
  console.log(
    'The default method on workers of one thread. Memory is the peak of the largest node:\n',
  );
  const memory = ['Node', 'Less an empty node', 'Share of one node', 'Coordinator', 'Client'];
  printTable(['Instance', 'Nodes', 'Rounds', 'Bytes sent', ...memory], scaling);
  const comparisons = names
    .filter((name) => name === 'wide' || name === 'text')
    .map((name) => [name, ...compare(lassoInstance(name))]);
  if (comparisons.length === 0) return;
  console.log(
    'Targets: two nodes take at most 1.3× the time of two threads, at most 60 rounds, and',
  );
  console.log("a tenth of fista-restart's:\n");
  printTable(
    ['Instance', 'Two threads (s)', 'Two nodes (s)', 'Ratio', 'Rounds', 'Rounds of fista-restart'],
    comparisons,
  );
}
