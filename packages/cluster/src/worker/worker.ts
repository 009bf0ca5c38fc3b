import { homedir, hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ProxfleetError } from '@proxfleet/core';
import { allowedCores, allowedMemory } from '@proxfleet/jobs/internal';
import { availableBackends, preferredBackend } from '@proxfleet/kernels/internal';
import { DataRoot } from '../files/data-root.js';
import { PeerPort } from '../link/peer-port.js';
import { createLog, type LogLevel } from '../log.js';
import { check } from '../wire/codec.js';
import { dial } from '../wire/dial.js';
import { endpointOf, isLoopback, isWildcard, type Access } from '../wire/endpoint.js';
import { MESSAGE_BYTES, type Address } from '../wire/protocol.js';
import { workerStatus } from '../wire/status.js';
import { newIdentifier } from '../wire/token.js';
import { SHUT_DOWN } from '../wire/worker-messages.js';
import { Inputs } from './inputs.js';
import type { Bench } from './node-run.js';
import { Session } from './session.js';

const RETRY_MILLISECONDS = 400;

export interface WorkerOptions extends Access {
  /** Default: its host name and process id. */
  name?: string;
  /** Ranks for each job. Default: up to its cores, as the job's size warrants. */
  threads?: number;
  /** Bytes that a job may use. Default: all that the machine or its control group has. */
  memory?: number;
  /** The only tree that it reads data from. Default: the current folder. */
  dataRoot?: string;
  /** Where it keeps staged files. Default: `proxfleet` in the user's cache folder. */
  cache?: string;
  /** Where other workers call it. Default: the address that it reaches the coordinator from, any port. */
  host?: string;
  port?: number;
  logLevel?: LogLevel;
  /** Makes it leave the cluster. */
  signal?: AbortSignal;
  /** Called each time the coordinator has taken it in. */
  onJoin?: () => void;
}

/** What sets a local node apart from a worker that a user starts. */
export interface Role {
  root: DataRoot;
  /** The most threads that it uses unless told a number. */
  cores: number;
  /** Also save the state that a solve ends in. */
  finalCheckpoint?: boolean;
}

/**
 * Works for a coordinator until `signal` aborts, and waits for it whenever it is away. Rejects if
 * the coordinator turns it away.
 */
export async function runWorker(options: WorkerOptions): Promise<void> {
  await work(options, {
    root: await DataRoot.open(options.dataRoot ?? '.'),
    cores: allowedCores(),
  });
}

export async function work(
  options: WorkerOptions,
  { root, cores, finalCheckpoint }: Role,
): Promise<void> {
  const { signal } = options;
  const endpoint = endpointOf(options);
  const log = createLog('worker', options.logLevel);
  const cache =
    options.cache ?? join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'proxfleet');
  const bench: Bench = {
    endpoint,
    log,
    finalCheckpoint,
    inputs: new Inputs(root, resolve(cache), endpoint),
  };
  const offer = {
    id: newIdentifier(),
    name: options.name ?? `${hostname()}:${process.pid}`,
    threads: options.threads ?? cores,
    memory: options.memory ?? allowedMemory(),
    backends: availableBackends().slice(availableBackends().indexOf(preferredBackend())),
  };
  const self = check(offer, workerStatus, "The worker's set-up");
  const exact = options.threads !== undefined;

  async function attend(): Promise<void> {
    const settings = { ca: endpoint.ca, maxPayload: 2 * MESSAGE_BYTES };
    const line = await dial(`${endpoint.origin}/worker`, endpoint.token, settings, signal);
    const own = line.raw.localAddress ?? '127.0.0.1';
    const { host = own, port = 0 } = options;
    const peerPort = new PeerPort(endpoint.secure);
    let address: Address;
    try {
      address = { ...(await peerPort.listen({ host, port })), host: isWildcard(host) ? own : host };
    } catch (cause) {
      line.socket.terminate();
      throw new ProxfleetError('input', (cause as Error).message, { cause });
    }
    const hello = { type: 'hello', ...self, exact, address } as const;
    const session = new Session(line, hello, peerPort, bench, () => {
      log.info({ coordinator: endpoint.origin, address, dataRoot: root.folder }, 'joined');
      if (!endpoint.secure && !isLoopback(host)) {
        log.warn('listening beyond loopback without TLS: data between nodes travels unencrypted');
      }
      options.onJoin?.();
    });
    const leave = () => void session.channel.close(SHUT_DOWN);
    signal?.addEventListener('abort', leave);
    if (signal?.aborted) leave();
    const reason = await session.over;
    signal?.removeEventListener('abort', leave);
    await peerPort.close();
    if (!signal?.aborted) log.warn({ reason }, 'lost the coordinator');
  }

  for (let complaint = ''; !signal?.aborted;) {
    try {
      await attend();
      complaint = '';
    } catch (thrown) {
      const { code, message } = ProxfleetError.from(thrown);
      if (signal?.aborted) return;
      if (code !== 'environment') throw thrown;
      if (message !== complaint) log.warn({ reason: message }, 'waiting for the coordinator');
      complaint = message;
    }
    await sleep(RETRY_MILLISECONDS * (0.5 + Math.random()), undefined, { signal }).catch(() => {});
  }
}
