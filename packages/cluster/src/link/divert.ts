import type { Socket } from 'node:net';
import { FrameReader, type FrameSink } from './frame-reader.js';

/** Gives `sink` the binary frames of an open WebSocket of which ws has read nothing yet. */
export function divertFrames(raw: Socket, sink: Omit<FrameSink, 'pass'>): void {
  const listeners = raw.listeners('data');
  const pass = (bytes: Buffer) => listeners.forEach((listener) => void listener.call(raw, bytes));
  const reader = new FrameReader({ ...sink, pass });
  raw.removeAllListeners('data').on('data', (bytes: Buffer) => reader.take(bytes));
  // What came with the handshake.
  while (raw.read() !== null);
  readInPlace(raw, reader);
}

/**
 * Does what the `onread` option of `net.Socket` does, which Node offers only for a socket that is yet
 * to connect. On a Node that keeps that option elsewhere, the bytes go on coming as `data` events.
 */
function readInPlace(raw: Socket, reader: FrameReader): void {
  const { _handle: handle } = raw as { _handle?: { useUserBuffer?(buffer: Buffer): void } };
  const symbols = Object.getOwnPropertySymbols(raw);
  const [buffer, next, callback] = ['kBuffer', 'kBufferGen', 'kBufferCb'].map((name) =>
    symbols.find(({ description }) => description === name),
  );
  if (!handle?.useUserBuffer || !buffer || !next || !callback) return;
  const first = reader.room();
  Object.assign(raw, {
    [buffer]: first,
    [next]: () => reader.room(),
    [callback]: (count: number) => reader.filled(count),
  });
  handle.useUserBuffer(first);
}
