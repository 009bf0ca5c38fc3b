import { createSecureContext } from 'node:tls';
import { ProxfleetError } from '@proxfleet/core';
import { dashboardAddress } from '../dashboard/login.js';
import { Site } from '../dashboard/site.js';
import type { Source } from '../dashboard/source.js';
import { createLog, type LogLevel } from '../log.js';
import type { ClusterEvent } from '../wire/client-messages.js';
import { Door, Refusal } from '../wire/door.js';
import { isLoopback, originOf } from '../wire/endpoint.js';
import type { Line } from '../wire/line.js';
import { DEFAULT_PORT, MESSAGE_BYTES } from '../wire/protocol.js';
import { checkToken } from '../wire/token.js';
import { ClientSession } from './client-session.js';
import type { Context } from './entry.js';
import { Member } from './member.js';
import { Metrics } from './metrics.js';
import { Queue } from './queue.js';
import { queueSource } from './queue-source.js';
import { Routes } from './routes.js';
import { settingsOf, type Settings } from './settings.js';
import { StateFolder } from './state-folder.js';

export interface CoordinatorOptions extends Partial<Settings> {
  /** The folder that keeps the queue, checkpoints, results and staged files. */
  state: string;
  /** Default 127.0.0.1. */
  host?: string;
  /** Default 7470; 0 takes any that is free. */
  port?: number;
  /** Default: the one in the state folder, made on first use. */
  token?: string;
  /** In PEM. */
  tls?: { cert: string | Buffer; key: string | Buffer };
  logLevel?: LogLevel;
}

export interface Coordinator {
  /** Where it listens, as a `ws://` or `wss://` address. */
  readonly url: string;
  /** The address that opens its dashboard, and logs a browser in. Keep it secret. */
  readonly dashboard: string;
  /** Where its token is, if none was given. */
  readonly tokenFile?: string;
  /** Stops serving. Jobs resume when a coordinator next starts on the same state folder. */
  close(): Promise<void>;
}

const SWEEP_MILLISECONDS = 60_000;

/** A coordinator, and what its dashboard shows. */
type Observed = Coordinator & { source: Source };

/** Sees each event at once, before the state folder can change again. */
export type Observer = (event: ClusterEvent, state: StateFolder) => void;

export function startCoordinator(options: CoordinatorOptions): Promise<Coordinator> {
  return startObserved(options);
}

export async function startObserved(
  options: CoordinatorOptions,
  observe: Observer = () => {},
): Promise<Observed> {
  if (options.tls) checkTls(options.tls);
  const state = await StateFolder.open(options.state);
  try {
    return await serve(state, options, observe);
  } catch (error) {
    state.close();
    throw error;
  }
}

async function serve(
  state: StateFolder,
  options: CoordinatorOptions,
  observe: Observer,
): Promise<Observed> {
  const { host = '127.0.0.1', port = DEFAULT_PORT, tls } = options;
  const { token, file } =
    options.token === undefined
      ? state.token()
      : { token: checkToken(options.token), file: undefined };
  const settings = settingsOf(options);
  const log = createLog('coordinator', options.logLevel);
  const clients = new Set<ClientSession>();
  // The queue announces jobs as it loads them, before there is a site.
  let hurry = () => {};
  const context: Context = {
    state,
    settings,
    log,
    publish(event) {
      observe(event, state);
      for (const client of clients) client.offer(event);
      // A job that is solving announces each checkpoint, which can wait for the next update.
      const routine = event.type === 'job' && event.status.phase === 'solving';
      if (event.type !== 'progress' && !routine) hurry();
    },
  };
  const queue = new Queue(context);
  const metrics = new Metrics(queue);
  const routes = new Routes(queue, state, metrics, (request) => door.authenticate(request, token));
  const source = queueSource(queue, state, metrics, file);
  const site = new Site(source, token, (...given) => door.authenticate(...given));
  hurry = () => site.hurry();

  const takeWorker = (line: Line) => {
    Member.greet(line, settings.heartbeatTimeout, (member) => queue.join(member));
  };
  const takeClient = (line: Line) => {
    const client = new ClientSession(line, queue, context);
    clients.add(client);
    void client.channel.closed.then(() => clients.delete(client));
  };
  const door: Door = new Door({
    tls,
    messageBytes: MESSAGE_BYTES,
    greetingSeconds: settings.heartbeatTimeout,
    request: (request, response) => (Site.serves(request) ? site : routes).serve(request, response),
    upgrade(request) {
      if (Site.serves(request)) return site.upgrade(request);
      door.authenticate(request, token);
      if (request.url === '/worker') return takeWorker;
      if (request.url === '/client') return takeClient;
      throw new Refusal(404, 'Connect to /worker or /client.');
    },
    onRefusal({ status, message }, { socket }) {
      metrics.totals.refusals++;
      // Not the request's path or headers, where a token could be.
      log.warn({ from: socket.remoteAddress, status, reason: message }, 'request refused');
    },
  });

  const sweep = () => {
    try {
      queue.sweep();
    } catch (error) {
      log.error({ reason: (error as Error).message }, 'cannot remove old jobs');
    }
  };
  sweep();
  const sweeper = setInterval(sweep, SWEEP_MILLISECONDS).unref();
  const close = async () => {
    clearInterval(sweeper);
    queue.close();
    await door.close();
    state.close();
  };
  const address = await door.listen({ host, port }).catch(async (error: unknown) => {
    await close();
    throw error;
  });

  const url = originOf(address, tls !== undefined);
  log.info({ url, ...settings }, 'listening');
  if (!tls && !isLoopback(host)) {
    log.warn('listening beyond loopback without TLS: the token and all data travel unencrypted');
  }
  return { url, dashboard: dashboardAddress(url, token), tokenFile: file, source, close };
}

function checkTls(tls: NonNullable<CoordinatorOptions['tls']>): void {
  try {
    if (tls.cert.length === 0 || tls.key.length === 0) throw new Error('one is empty');
    createSecureContext(tls);
  } catch (cause) {
    const message = `The TLS certificate and key are not a matching pair in PEM: ${(cause as Error).message}.`;
    throw new ProxfleetError('input', message, { cause });
  }
}
