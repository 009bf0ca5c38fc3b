import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import https from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { ProxfleetError } from '@proxfleet/core';
import { WebSocketServer } from 'ws';
import type { Line } from './line.js';
import { PROTOCOL, type Address } from './protocol.js';
import { sameSecret } from './token.js';

/** Ends a request with a status, and a reason that the caller may see. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export interface DoorOptions {
  tls?: https.ServerOptions;
  messageBytes: number;
  /** How long a connection may stay without showing a secret. */
  greetingSeconds: number;
  /** Says who takes a WebSocket, after calling `authenticate`; or throws a `Refusal`. */
  upgrade(request: IncomingMessage): (line: Line) => void;
  request?(request: IncomingMessage, response: ServerResponse): Promise<void>;
  onRefusal?(refusal: Refusal, request: IncomingMessage): void;
}

/**
 * A listening port, the coordinator's or a worker's. The secret comes in the request's headers, so
 * nothing that a stranger sends is ever read as a message.
 */
export class Door {
  private readonly server: http.Server;
  private readonly webSockets: WebSocketServer;
  private readonly connections = new Set<Socket>();
  private readonly deadlines = new WeakMap<Socket, NodeJS.Timeout>();

  constructor(private readonly options: DoorOptions) {
    const { tls, messageBytes } = options;
    const greeting = 1000 * options.greetingSeconds;
    // An upload may take hours; `deadlines` limits strangers instead.
    const limits = { requestTimeout: 0, maxHeaderSize: 8192 };
    this.server = tls
      ? https.createServer({ ...limits, ...tls, handshakeTimeout: greeting })
      : http.createServer(limits);
    this.webSockets = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload: messageBytes,
      handleProtocols: () => PROTOCOL,
    });
    this.server.on('connection', (raw: Socket) => {
      this.connections.add(raw);
      raw.once('close', () => this.connections.delete(raw));
    });
    this.server.on(tls ? 'secureConnection' : 'connection', (raw: Socket) => {
      const deadline = setTimeout(() => raw.destroy(), greeting).unref();
      this.deadlines.set(raw, deadline);
      raw.once('close', () => clearTimeout(deadline));
    });
    this.server.on('request', (request, response) => void this.answer(request, response));
    this.server.on('upgrade', (request, _, head) => this.admit(request, head));
  }

  async listen({ host, port }: Address): Promise<Address> {
    await new Promise<void>((resolve, reject) => {
      this.server.on('error', (cause: NodeJS.ErrnoException) => {
        const reason = cause.code === 'EADDRINUSE' ? 'it is in use' : cause.message;
        const message = `Cannot listen on port ${port} of ${host}: ${reason}.`;
        reject(new ProxfleetError('environment', message, { cause }));
      });
      this.server.listen(port, host, resolve);
    });
    return { host, port: (this.server.address() as AddressInfo).port };
  }

  /** Lets the request through if it shows any of `secrets`. */
  authenticate(request: IncomingMessage, ...secrets: string[]): void {
    const given = secretIn(request);
    if (given === undefined) throw new Refusal(401, 'The token is missing.');
    if (!secrets.some((secret) => sameSecret(given, secret)))
      throw new Refusal(401, 'The token is wrong.');
    clearTimeout(this.deadlines.get(request.socket));
  }

  close(): Promise<void> {
    for (const raw of this.connections) raw.destroy();
    return new Promise((resolve) => this.server.close(() => resolve()));
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeader('connection', 'close');
    response.setHeader('x-content-type-options', 'nosniff');
    response.setHeader('content-type', 'text/plain; charset=utf-8');
    try {
      checkOrigin(request);
      if (!this.options.request) throw new Refusal(404, 'There is nothing here.');
      await this.options.request(request, response);
    } catch (thrown) {
      const { status, message } = this.refusal(thrown, request);
      if (response.headersSent) response.destroy();
      else response.writeHead(status).end(`${message}\n`);
    }
  }

  private admit(request: IncomingMessage, head: Buffer): void {
    const raw = request.socket;
    raw.on('error', () => raw.destroy());
    try {
      checkOrigin(request);
      const take = this.options.upgrade(request);
      checkProtocol(request);
      this.webSockets.handleUpgrade(request, raw, head, (socket) => {
        // An error is followed by a close, which the taker handles.
        socket.on('error', () => {});
        take({ socket, raw });
      });
    } catch (thrown) {
      const { status, message } = this.refusal(thrown, request);
      const headers = `connection: close\r\ncontent-type: text/plain\r\ncontent-length: ${Buffer.byteLength(message)}`;
      raw.write(`HTTP/1.1 ${status} ${http.STATUS_CODES[status]}\r\n${headers}\r\n\r\n${message}`);
      raw.destroySoon();
    }
  }

  private refusal(thrown: unknown, request: IncomingMessage): Refusal {
    const refusal =
      thrown instanceof Refusal ? thrown : new Refusal(500, ProxfleetError.from(thrown).message);
    this.options.onRefusal?.(refusal, request);
    return refusal;
  }
}

/** A browser can put no header on a WebSocket, so it offers its secret as a second subprotocol. */
function secretIn({ headers }: IncomingMessage): string | undefined {
  const bearer = /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1];
  const offered = /(?:^|[ ,])token\.([0-9a-f]+)/.exec(headers['sec-websocket-protocol'] ?? '')?.[1];
  return bearer ?? (offered && Buffer.from(offered, 'hex').toString());
}

/** A browser names the page that made a request. Only this server's own pages may. */
function checkOrigin({ headers: { origin, host } }: IncomingMessage): void {
  if (origin === undefined || (URL.canParse(origin) && new URL(origin).host === host)) return;
  throw new Refusal(403, 'Requests from pages of another origin are not allowed.');
}

function checkProtocol({ headers }: IncomingMessage): void {
  const offered = headers['sec-websocket-protocol']?.split(/\s*,\s*/) ?? [];
  if (offered.includes(PROTOCOL)) return;
  const theirs = offered.find((name) => /^proxfleet\.\d{1,9}$/.test(name)) ?? 'none that it knows';
  throw new Refusal(
    426,
    `It speaks protocol ${PROTOCOL}, and was offered ${theirs}. Install the same release on both.`,
  );
}
