import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { ProxfleetError } from '@proxfleet/core';
import { reasonOf } from './dial.js';
import type { Endpoint } from './endpoint.js';

// Files, checkpoints and results go by HTTP on the coordinator's port. They stream with
// back-pressure, and never queue ahead of a heartbeat. A broken transfer has the code `aborted`.

/** Long enough for the receiver to flush a large file. */
export const STALL_MILLISECONDS = 300_000;

export async function upload(
  endpoint: Endpoint,
  path: string,
  body: Uint8Array | Readable,
  signal?: AbortSignal,
): Promise<void> {
  (await exchange(endpoint, path, signal, body)).resume();
}

export async function* download(
  endpoint: Endpoint,
  path: string,
  signal?: AbortSignal,
): AsyncGenerator<Buffer> {
  const response = await exchange(endpoint, path, signal);
  try {
    yield* response as AsyncIterable<Buffer>;
  } catch (cause) {
    throw broken(endpoint, cause);
  }
}

export function downloadBytes(
  endpoint: Endpoint,
  path: string,
  signal?: AbortSignal,
): Promise<Buffer> {
  return buffer(download(endpoint, path, signal));
}

function exchange(
  endpoint: Endpoint,
  path: string,
  signal?: AbortSignal,
  body?: Uint8Array | Readable,
): Promise<IncomingMessage> {
  const { origin, secure, token, ca } = endpoint;
  return new Promise((resolve, reject) => {
    const request = (secure ? https : http).request(origin.replace(/^ws/, 'http') + path, {
      method: body ? 'PUT' : 'GET',
      headers: { authorization: `Bearer ${token}` },
      agent: false,
      timeout: STALL_MILLISECONDS,
      ca,
      signal,
    });
    request.on('timeout', () => request.destroy(new Error('it stalled')));
    request.on('error', (cause) => reject(broken(endpoint, cause)));
    request.on('response', (response) => {
      if (response.statusCode === 200) return resolve(response);
      void reasonOf(response).then((reason) => {
        reject(new ProxfleetError('environment', `The coordinator refused a transfer: ${reason}`));
        request.destroy();
      });
    });
    if (!body || body instanceof Uint8Array) return void request.end(body);
    request.on('close', () => body.destroy());
    body.on('error', (cause) => {
      reject(new ProxfleetError('environment', cause.message, { cause }));
      request.destroy();
    });
    body.pipe(request);
  });
}

function broken({ origin }: Endpoint, cause: unknown): ProxfleetError {
  const message = `A transfer with ${origin} broke off: ${ProxfleetError.from(cause).message}.`;
  return new ProxfleetError('aborted', message, { cause });
}
