import { open } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { finished, pipeline } from 'node:stream/promises';
import { ProxfleetError } from '@proxfleet/core';
import { Refusal } from './door.js';

export async function sendFile(path: string, response: ServerResponse): Promise<void> {
  const file = await open(path).catch(() => {
    throw new Refusal(404, 'There is no such file.');
  });
  const { size } = await file.stat();
  response.writeHead(200, { 'content-type': 'application/octet-stream', 'content-length': size });
  // A reader that goes away needs no answer.
  await pipeline(file.createReadStream({ highWaterMark: 1 << 20 }), response).catch(() => {});
}

/** Hands a request's body to `take`, whose `ProxfleetError` becomes a refusal. */
export async function takeBody<T>(
  request: IncomingMessage,
  take: (chunks: AsyncIterable<Buffer>) => Promise<T>,
): Promise<T> {
  try {
    return await take(request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>);
  } catch (thrown) {
    // A sender that is cut off while writing would never read the reason.
    await finished(request.resume()).catch(() => {});
    throw thrown instanceof ProxfleetError ? new Refusal(400, thrown.message) : thrown;
  }
}
