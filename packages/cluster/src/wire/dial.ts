import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { ProxfleetError } from '@proxfleet/core';
import { WebSocket, type ClientOptions } from 'ws';
import type { Line } from './line.js';
import { PROTOCOL } from './protocol.js';

/**
 * Opens an authenticated WebSocket. A failure has the code `input` if trying again cannot help. The
 * socket comes paused, so that no message is missed before the caller listens.
 */
export function dial(
  url: string,
  secret: string,
  options: ClientOptions,
  signal?: AbortSignal,
): Promise<Line> {
  const { origin } = new URL(url);
  let abandon = () => {};
  return new Promise<Line>((resolve, reject) => {
    const socket = new WebSocket(url, PROTOCOL, {
      headers: { authorization: `Bearer ${secret}` },
      perMessageDeflate: false,
      handshakeTimeout: 10_000,
      ...options,
    });
    let raw: Socket;
    socket.once('upgrade', (response) => (raw = response.socket));
    socket.once('open', () => {
      socket.pause();
      resolve({ socket, raw });
    });
    socket.once('unexpected-response', (_, response) => {
      void reasonOf(response).then((reason) => {
        const code = (response.statusCode ?? 500) < 500 ? 'input' : 'environment';
        reject(new ProxfleetError(code, `${origin} refused the connection: ${reason}`));
        socket.terminate();
      });
    });
    // It stays: an error on an open socket is followed by a close, which the caller handles.
    socket.on('error', (error) => reject(explain(origin, error)));
    abandon = () => socket.terminate();
    signal?.addEventListener('abort', abandon);
  }).finally(() => signal?.removeEventListener('abort', abandon));
}

/** The text of a refusal. */
export async function reasonOf(response: IncomingMessage): Promise<string> {
  let text = '';
  if (response.headers['content-type']?.startsWith('text/plain')) {
    try {
      for await (const chunk of response) if ((text += String(chunk)).length > 1000) break;
    } catch {
      // The status says enough.
    }
  }
  return text.replace(/\p{Cc}/gu, ' ').trim() || `HTTP status ${response.statusCode}.`;
}

function explain(origin: string, cause: NodeJS.ErrnoException): ProxfleetError {
  const { code = '' } = cause;
  if (/CERT|SIGNATURE|ISSUER/.test(code)) {
    const advice = 'Give the certificate, or its authority, with --tls-ca; it must name this host.';
    const message = `Cannot trust ${origin}: ${cause.message}. ${advice}`;
    return new ProxfleetError('input', message, { cause });
  }
  if (/wrong version number/.test(cause.message)) {
    return new ProxfleetError('input', `${origin} does not use TLS. Try ws://.`, { cause });
  }
  const hint =
    code === 'ECONNRESET' && origin.startsWith('ws:') ? ' If it uses TLS, try wss://.' : '';
  const message = `Cannot reach ${origin}: ${cause.message || code}.${hint}`;
  return new ProxfleetError('environment', message, { cause });
}
