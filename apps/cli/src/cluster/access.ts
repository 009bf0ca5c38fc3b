import { readFileSync } from 'node:fs';
import type * as Cluster from '@proxfleet/cluster/internal';
import { ProxfleetError } from '@proxfleet/core';
import type { AccessFlags } from './flags.js';

/** Loaded only by commands that use it, so that a local fit starts sooner. */
export function loadCluster(): Promise<typeof Cluster> {
  return import('@proxfleet/cluster/internal');
}

export function readPem(flag: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    const reason = (cause as NodeJS.ErrnoException).code;
    throw new ProxfleetError('input', `${flag}: cannot read ${path} (${reason}).`, { cause });
  }
}

export async function accessTo(url: string, { tokenFile, tlsCa }: AccessFlags) {
  const { findToken } = await loadCluster();
  return {
    url,
    token: findToken(tokenFile),
    ca: tlsCa === undefined ? undefined : readPem('--tls-ca', tlsCa),
  };
}

export async function withClient<T>(
  flags: AccessFlags & { coordinator?: string },
  onNote: ((line: string) => void) | undefined,
  use: (client: Cluster.ClusterClient) => Promise<T>,
): Promise<T> {
  const { ClusterClient } = await loadCluster();
  const access = await accessTo(flags.coordinator ?? 'ws://127.0.0.1:7470', flags);
  const client = await ClusterClient.connect({ ...access, onNote });
  try {
    return await use(client);
  } finally {
    await client.close();
  }
}

/** Aborts at Ctrl-C or SIGTERM. A second one ends the process in the usual way. */
export function shutdownSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => controller.abort());
  return controller.signal;
}
