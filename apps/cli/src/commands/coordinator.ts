import { once } from 'node:events';
import { hostname } from 'node:os';
import { ProxfleetError } from '@proxfleet/core';
import type { Command } from 'commander';
import { loadCluster, readPem, shutdownSignal } from '../cluster/access.js';
import { logLevelOption, numberBetween, type ServiceFlags } from '../cluster/flags.js';
import { wholeNumber } from '../flag-values.js';

interface CoordinatorFlags extends ServiceFlags {
  state: string;
  tokenFile?: string;
  tlsCert?: string;
  tlsKey?: string;
}

export function addCoordinator(program: Command): void {
  program
    .command('coordinator')
    .description("keep a cluster's queue, checkpoints and results, and serve its dashboard")
    .option('--host <address>', 'where to listen (default: 127.0.0.1)')
    .option('--port <n>', '0 for any that is free (default: 7470)', wholeNumber(0, 65535))
    .option('--state <dir>', 'where it keeps everything', 'proxfleet-state')
    .option('--token-file <file>', 'the token to ask for (default: PROXFLEET_TOKEN, or its own)')
    .option('--tls-cert <file>', 'a certificate in PEM; every link then uses TLS')
    .option('--tls-key <file>', "the certificate's key")
    .option(
      '--heartbeat-timeout <seconds>',
      'silence after which a worker is lost (default: 10)',
      numberBetween(0.1, 86_400),
    )
    .option(
      '--wait-limit <seconds>',
      'how long a job waits for missing workers (default: 600)',
      numberBetween(0, 1e9),
    )
    .option(
      '--max-tries <n>',
      'lost runs in a row that fail a job (default: 5)',
      wholeNumber(1, 1e6),
    )
    .option(
      '--retain-days <days>',
      'how long ended jobs are kept (default: 7)',
      numberBetween(0.001, 1e6),
    )
    .addOption(logLevelOption())
    .action(serve);
}

async function serve({ tokenFile, tlsCert, tlsKey, ...options }: CoordinatorFlags): Promise<void> {
  if ((tlsCert === undefined) !== (tlsKey === undefined)) {
    throw new ProxfleetError('input', 'Give --tls-cert and --tls-key together.');
  }
  const tls =
    tlsCert !== undefined && tlsKey !== undefined
      ? { cert: readPem('--tls-cert', tlsCert), key: readPem('--tls-key', tlsKey) }
      : undefined;
  const shutdown = once(shutdownSignal(), 'abort');
  const { findToken, shellWord, startCoordinator } = await loadCluster();
  const coordinator = await startCoordinator({ ...options, tls, token: findToken(tokenFile) });

  const [url, dashboard] = [coordinator.url, coordinator.dashboard].map((address) =>
    address.replace(/\/\/(0\.0\.0\.0|\[::\])(?=[:/])/, `//${hostname()}`),
  );
  const file = coordinator.tokenFile ?? tokenFile;
  const access = file === undefined ? '' : ` --token-file ${shellWord(file)}`;
  console.log(`Dashboard:     ${dashboard}`);
  console.log(`Add a worker:  proxfleet worker --join ${url}${access}`);
  console.log(`Run a job:     proxfleet fit DATA --coordinator ${url}${access}`);
  await shutdown;
  await coordinator.close();
}
