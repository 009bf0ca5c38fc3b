import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';

/** An open WebSocket, and the TCP or TLS socket under it. */
export interface Line {
  socket: WebSocket;
  raw: Socket;
}

const BEATS = 5;

/**
 * Pings the other end, and calls `onSilence` once nothing has come for `seconds` times `patience()`.
 * It counts beats and not the clock, so a process that was itself stalled blames nobody; and it
 * counts bytes and not messages, so a long message on a slow line is a sign of life.
 */
export function watchSilence(
  { socket, raw }: Line,
  seconds: number,
  onSilence: () => void,
  patience: () => number = () => 1,
): void {
  let heard = raw.bytesRead;
  let missed = 0;
  const beat = () => {
    const limit = BEATS * patience();
    missed = raw.bytesRead > heard || limit === Infinity ? 0 : missed + 1;
    heard = raw.bytesRead;
    if (missed >= limit) {
      clearInterval(timer);
      onSilence();
    } else if (socket.readyState === socket.OPEN) socket.ping();
  };
  const timer = setInterval(beat, (1000 * seconds) / BEATS).unref();
  socket.once('close', () => clearInterval(timer));
}

/** Closes after what is queued has gone, but does not wait long for an end that may be frozen. */
export function hangUp(socket: WebSocket, code = 1000, reason = ''): Promise<void> {
  if (socket.readyState === socket.CLOSED) return Promise.resolve();
  return new Promise((resolve) => {
    const timer = setTimeout(() => socket.terminate(), 2000);
    socket.once('close', () => {
      clearTimeout(timer);
      resolve();
    });
    socket.resume();
    // A close frame has room for 123 bytes.
    socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, 123));
  });
}
