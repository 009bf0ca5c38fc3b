import './head-start.js';
import { ProxfleetError } from '@proxfleet/core';
import { Command, CommanderError } from 'commander';
import { leaveMpi, shareFailure, wantsMpi } from './cluster/mpi.js';
import { addCoordinator } from './commands/coordinator.js';
import { addConvert } from './commands/convert.js';
import { addFit } from './commands/fit.js';
import { addInspect } from './commands/inspect.js';
import { addLaunch } from './commands/launch.js';
import { addMethods } from './commands/methods.js';
import { addPredict } from './commands/predict.js';
import { addQueueCommands } from './commands/queue.js';
import { addMri } from './commands/mri.js';
import { addRestore } from './commands/restore.js';
import { addSolve } from './commands/solve.js';
import { addWorker } from './commands/worker.js';
import { ExitCode } from './exit-code.js';
import { printable } from './output/terminal.js';

/** Filled in by the bundler from package.json. */
declare const PROXFLEET_VERSION: string;

const program = new Command('proxfleet')
  .description('Parallel solvers for large sparse-recovery problems.')
  .version(PROXFLEET_VERSION)
  .showHelpAfterError('Add --help to see what it takes.')
  .exitOverride();

// Every process of an MPI launch meets the same mistake in its flags, and only the first is to say so.
let misuse = '';
if (wantsMpi()) program.configureOutput({ writeErr: (text) => (misuse += text) });

for (const add of [addFit, addPredict, addSolve, addMri, addRestore, addLaunch]) add(program);
for (const add of [addMethods, addInspect, addConvert, addCoordinator, addWorker, addQueueCommands])
  add(program);

// A reader that stops early, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = ExitCode.failure;
  });
}

async function complain(error: ProxfleetError): Promise<void> {
  if (!(await shareFailure(error))) return;
  console.error(`error: ${error.message.split('\n').map(printable).join('\n       ')}`);
  if (process.env.PROXFLEET_DEBUG) console.error(error);
  process.exitCode = error.code === 'input' ? ExitCode.badInput : ExitCode.failure;
}

async function main(): Promise<void> {
  try {
    await program.parseAsync();
  } catch (thrown) {
    if (!(thrown instanceof CommanderError)) await complain(ProxfleetError.from(thrown));
    else if (misuse)
      await complain(new ProxfleetError('input', misuse.replace('error: ', '').trim()));
    else process.exitCode = thrown.exitCode === 0 ? ExitCode.success : ExitCode.badInput;
  }
  await leaveMpi().catch((thrown) => complain(ProxfleetError.from(thrown)));
}

void main();
