import { checkWritableFolder } from '@proxfleet/jobs/internal';
import type { Command } from 'commander';
import { loadCluster, withClient } from '../cluster/access.js';
import { addAccessFlags, type AccessFlags } from '../cluster/flags.js';
import { describeCluster } from '../output/cluster.js';
import { ProgressDisplay } from '../output/progress.js';
import { describePlan } from '../output/summary.js';
import { deliver } from '../run-job.js';

interface QueueFlags extends AccessFlags {
  coordinator?: string;
  json?: boolean;
}

/** `jobs`, `cancel` and `result`. */
export function addQueueCommands(program: Command): void {
  const add = (name: string, description: string) =>
    addAccessFlags(
      program
        .command(name)
        .description(description)
        .option('--coordinator <url>', 'its address (default: ws://127.0.0.1:7470)'),
    );
  add('jobs', "list a coordinator's jobs and workers")
    .option('--json', 'print the jobs as JSON')
    .action(list);
  add('cancel', 'end a job on a coordinator, keeping its best point')
    .argument('<id>', 'the job')
    .action(cancel);
  add('result', 'wait for a job on a coordinator, and write its result')
    .argument('<id>', 'the job')
    .option('--out <dir>', 'where the results go', 'proxfleet-out')
    .option('--json', 'print result.json, and nothing else, on standard output')
    .action(fetchResult);
}

const display = new ProgressDisplay();
const onNote = (line: string) => display.note(line);

async function list(flags: QueueFlags): Promise<void> {
  const { jobs, workers } = await withClient(flags, onNote, (client) => client.overview());
  console.log(flags.json ? JSON.stringify(jobs, null, 2) : describeCluster(jobs, workers));
}

async function cancel(id: string, flags: QueueFlags): Promise<void> {
  const { state, outcome } = await withClient(flags, onNote, async (client) => {
    await client.cancel(id);
    return client.wait(id);
  });
  if (state === 'cancelled') console.log(`Job ${id} is cancelled, with no result.`);
  else if (outcome?.status !== 'cancelled') console.log(`Job ${id} had already ${state}.`);
  else console.log(`Job ${id} is cancelled. \`proxfleet result ${id}\` writes its best point.`);
}

async function fetchResult(id: string, flags: QueueFlags & { out: string }): Promise<void> {
  await checkWritableFolder(flags.out);
  const { narrator } = await loadCluster();
  const result = await withClient(flags, onNote, (client) =>
    client.result(id, {
      onStatus: narrator({ onNote, onPlan: (plan) => describePlan(plan).forEach(onNote) }),
      onProgress: (progress) => display.show(progress),
    }),
  ).finally(() => display.clear());
  await deliver(result, flags);
}
