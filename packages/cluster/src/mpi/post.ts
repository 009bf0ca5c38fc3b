import { Payloads } from '@proxfleet/collectives/internal';
import type { Binding, Request } from './binding.js';
import { Poller } from './poller.js';

const [FRAME_TAG, BODY_TAG] = [1, 2];
/** A frame starts with two doubles: the bytes of the head, and those of the body. */
const PREFIX_BYTES = 16;
/** A body up to this size travels in its frame, which the libraries then send without a handshake. */
const INLINE_BYTES = 3584;
/** MPI counts in 32 bits, so a long body goes in pieces. */
const PIECE_BYTES = 1 << 24;

interface Operation {
  requests: Request[];
  done(): void;
}

export interface Recipient<Head> {
  /** A `body` that it hands back to `bodies` is used again. */
  onLetter(peer: number, head: Head, body: Float64Array): void;
  onError(thrown: unknown): void;
}

/**
 * Letters between MPI processes: a head of JSON and a body of numbers, delivered in order. Every
 * letter is taken in as it comes, wanted or not, so that a failure leaves no send hanging.
 */
export class Post<Head> {
  readonly poller: Poller;
  readonly bodies = new Payloads();
  private outgoing: Operation[] = [];
  private readonly incoming: Operation[] = [];
  private bodiesLeaving = 0;
  /** Letters sent less letters delivered. Over all processes it sums to those under way. */
  private balance = 0;

  constructor(
    private readonly mpi: Binding,
    private readonly recipient: Recipient<Head>,
  ) {
    this.poller = new Poller({
      poll: () => this.poll(),
      isTransferring: () => this.incoming.length + this.bodiesLeaving > 0,
      yieldCore: mpi.yieldCore,
      onError: (thrown) => recipient.onError(thrown),
    });
  }

  /** Resolves once the letter has left. */
  send(peer: number, head: Head, body: Float64Array = new Float64Array(0)): Promise<void> {
    const text = JSON.stringify(head);
    const headBytes = Buffer.byteLength(text);
    const inline = body.byteLength <= INLINE_BYTES;
    const frame = Buffer.allocUnsafe(bodyOffset(headBytes) + (inline ? body.byteLength : 0));
    frame.writeDoubleLE(headBytes, 0);
    frame.writeDoubleLE(body.byteLength, 8);
    frame.write(text, PREFIX_BYTES);
    if (inline) inlineBody(frame, headBytes).set(body);
    const requests = [this.mpi.startSend(frame, peer, FRAME_TAG)];
    this.balance++;
    if (inline) return this.completion(requests);
    for (const piece of piecesOf(body)) requests.push(this.mpi.startSend(piece, peer, BODY_TAG));
    this.bodiesLeaving++;
    return this.completion(requests).then(() => void this.bodiesLeaving--);
  }

  /**
   * Waits until every process has called it and no letter is under way, as MPI_Finalize demands.
   * Gives the sum of their `share`s. Send nothing after calling it.
   */
  async close(share: number): Promise<number> {
    for (;;) {
      const sums = Float64Array.of(this.balance, share, 0, 0);
      await this.poller.until(this.completion([this.mpi.startSum(sums)]));
      if (sums[2] !== 0) continue;
      const leaving = this.outgoing.splice(0).flatMap(({ requests }) => requests);
      await this.poller.until(this.completion(leaving));
      this.poller.stop();
      return sums[3];
    }
  }

  private completion(requests: Request[]): Promise<void> {
    return new Promise((done) => this.outgoing.push({ requests, done }));
  }

  private poll(): boolean {
    let moved = false;
    const isOver = (operation: Operation) => {
      const { requests } = operation;
      for (; requests.length > 0 && this.mpi.isDone(requests[0]); moved = true) requests.shift();
      if (requests.length === 0) operation.done();
      return requests.length === 0;
    };
    for (let frame; (frame = this.mpi.takeAny(FRAME_TAG)); moved = true) {
      this.open(frame.peer, frame.bytes);
    }
    if (this.outgoing.length > 0) this.outgoing = this.outgoing.filter((each) => !isOver(each));
    while (this.incoming.length > 0 && isOver(this.incoming[0])) this.incoming.shift();
    return moved;
  }

  private open(peer: number, frame: Buffer): void {
    const [headBytes, bodyBytes] = [frame.readDoubleLE(0), frame.readDoubleLE(8)];
    const head = JSON.parse(frame.toString('utf8', PREFIX_BYTES, PREFIX_BYTES + headBytes)) as Head;
    const inline = bodyBytes <= INLINE_BYTES;
    const body = inline ? inlineBody(frame, headBytes) : this.bodies.allocate(bodyBytes / 8);
    const pieces = inline ? [] : piecesOf(body);
    this.incoming.push({
      requests: pieces.map((piece) => this.mpi.startReceive(piece, peer, BODY_TAG)),
      done: () => {
        this.balance--;
        this.recipient.onLetter(peer, head, body);
      },
    });
  }
}

function bodyOffset(headBytes: number): number {
  return PREFIX_BYTES + 8 * Math.ceil(headBytes / 8);
}

/** Node starts even its pooled buffers on a multiple of eight. */
function inlineBody(frame: Buffer, headBytes: number): Float64Array {
  const offset = bodyOffset(headBytes);
  return new Float64Array(frame.buffer, frame.byteOffset + offset, (frame.length - offset) / 8);
}

function piecesOf({ buffer, byteOffset, byteLength }: Float64Array): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (let at = 0; at < byteLength; at += PIECE_BYTES) {
    pieces.push(new Uint8Array(buffer, byteOffset + at, Math.min(PIECE_BYTES, byteLength - at)));
  }
  return pieces;
}
