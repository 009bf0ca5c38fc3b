// 560 million nonzeros, on threads and on four nodes. Each is run once.
import { cpSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { basename, join } from 'node:path';
import { announce } from '../cases.js';
import { scratchPath } from '../folders.js';
import { lassoInstance, scaleInstance } from '../lasso/instance.js';
import { solveOnWorkers } from '../lasso/on-workers.js';
import { isCertified, judge, solveOnce } from '../lasso/solvers.js';
import { bestOfThree, node, solveSeconds } from '../measure.js';
import { projection } from '../scale/projection.js';
import { settings } from '../settings.js';
import { bytes, digits, duration } from '../tables.js';
import { costTarget, memoryTarget, unmeasuredTarget } from '../target-rows.js';

const NODES = 4;
const ROOM = { name: '24 GiB', value: 24 * 2 ** 30 };
const NEEDED = 20e9;
const PRODUCT = new URL('../streaming/ours.js', import.meta.url);

function onThreads(instance) {
  announce('the solve on threads');
  const run = solveOnce(instance, ['--threads', availableParallelism()]);
  const out = scratchPath('out-threads');
  cpSync(run.out, out, { recursive: true });
  return { ...run, out, where: `${run.result.ranks} threads` };
}

async function onNodes(instance) {
  announce(`the solve on ${NODES} nodes`);
  const run = await solveOnWorkers(instance, NODES);
  const peak = run.peaks.reduce((sum, bytes) => sum + bytes, run.others);
  return { ...run, peak, where: `${NODES} nodes` };
}

function passSeconds({ matrix, folder }) {
  announce('a pass');
  return node(PRODUCT, [matrix, join(folder, 'b.npy'), 2, availableParallelism()])[0].seconds;
}

/** What every node repeats: the job with all its rows, on just the columns that come into play. */
function serialSeconds({ folder }, { out }) {
  announce('the serial part');
  const core = lassoInstance(`core-of-${basename(folder)}`, {
    coreOf: folder,
    x: join(out, 'x.npy'),
  });
  const run = () => solveOnce(core, ['--threads', availableParallelism()]);
  return solveSeconds(bestOfThree(run, solveSeconds));
}

function roomTarget(work, run, pass) {
  if (!isCertified(run)) return unmeasuredTarget(work, `NumPy finds a gap of ${run.gap}.`);
  const seconds = solveSeconds(run);
  const beside = `certified in ${duration(seconds)}, the time of ${digits(seconds / pass)} passes`;
  return costTarget(work, { ours: run.peak, beside, other: ROOM, show: bytes });
}

const details = ({ where, result, seconds, nonzeros, gap }) => ({
  On: where,
  Loading: duration(result.seconds.load),
  'Whole command': duration(seconds),
  Steps: result.iterations,
  Nonzeros: nonzeros,
  Gap: Math.abs(gap).toExponential(0),
  Rounds: result.rounds,
  'Sent by all nodes': bytes(result.bytesSent),
});

export default async function scale() {
  if (totalmem() < NEEDED / settings.shrink)
    throw new Error(`it needs ${bytes(NEEDED)} of memory.`);
  const instance = scaleInstance(settings.shrink);
  const solved = [onThreads(instance), await onNodes(instance)];
  announce('the duality gaps');
  const { runs } = judge(instance, solved);
  const [threads, nodes] = runs;
  const pass = passSeconds(instance);
  const measured = {
    whole: solveSeconds(threads),
    serial: serialSeconds(instance, threads),
    rounds: nodes.result.rounds,
    gathered: nodes.result.bytesSent / (NODES - 1),
  };
  const title = `${digits(instance.entries / 1e6)} million nonzeros`;
  const held = { peak: threads.peak, matrix: instance.bytes, threads: threads.result.ranks };
  const inputs = {
    'A pass': duration(pass),
    'S, the serial part': duration(measured.serial),
    'V, gathered by each node': bytes(measured.gathered),
  };
  return {
    rows: [
      ...runs.map((run) => roomTarget(`Scale: ${title} on ${run.where}`, run, pass)),
      memoryTarget(`Peak memory, ${title}`, held),
    ],
    tables: {
      scale: runs.map(details),
      'projection-inputs': [inputs],
      projection: projection(measured),
    },
  };
}
