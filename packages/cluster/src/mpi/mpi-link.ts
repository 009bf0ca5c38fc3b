import { hostname } from 'node:os';
import {
  Mailbox,
  type Link,
  type LinkHeader,
  type LinkMessage,
} from '@proxfleet/collectives/internal';
import { ProxfleetError, type ErrorRecord } from '@proxfleet/core/internal';
import type { Binding } from './binding.js';
import { Post } from './post.js';

type Head<Notice> = { header: LinkHeader } | { failure: ErrorRecord } | { notice: Notice };

/**
 * A link between the processes of an MPI launch. It uses point-to-point calls, as MPI_Allreduce
 * does not promise every process the same bits. Beside the collectives, nodes can send notices.
 */
export class MpiLink<Notice = never> implements Link {
  readonly node: number;
  readonly nodes: number;
  /** Aborts with the first failure that this node hears of. */
  readonly failure: AbortSignal;
  onNotice: (peer: number, notice: Notice) => void = () => {};
  private readonly breaker = new AbortController();
  private readonly post: Post<Head<Notice>>;
  private readonly mailboxes: Mailbox[];
  /** The payload that was last received from each peer. */
  private readonly lent: (Float64Array | undefined)[] = [];
  private readonly sending = new Set<(error: unknown) => void>();
  private closing = false;
  /** Rejects if MPI itself has failed, after which nothing more can be said to anyone. */
  private readonly broken: Promise<never>;

  constructor(mpi: Binding) {
    [this.node, this.nodes] = [mpi.rank, mpi.size];
    this.failure = this.breaker.signal;
    this.mailboxes = Array.from({ length: mpi.size }, () => new Mailbox());
    let onError: (thrown: unknown) => void = () => {};
    this.broken = new Promise((_, reject) => (onError = reject));
    this.broken.catch((thrown) => this.stop(ProxfleetError.from(thrown)));
    this.post = new Post(mpi, { onLetter: (...letter) => this.read(...letter), onError });
  }

  async send(peer: number, { header, payload }: LinkMessage): Promise<void> {
    this.failure.throwIfAborted();
    const sent = new Promise<void>((resolve, reject) => {
      this.sending.add(reject);
      void this.post.send(peer, { header }, payload).then(() => {
        this.sending.delete(reject);
        resolve();
      });
    });
    await this.post.poller.until(sent);
  }

  async receive(peer: number): Promise<LinkMessage> {
    const lent = this.lent[peer];
    if (lent) this.post.bodies.recycle(lent);
    this.lent[peer] = undefined;
    const message = await this.post.poller.until(this.mailboxes[peer].take());
    this.lent[peer] = message.payload;
    return message;
  }

  notify(notice: Notice, peer = 0): void {
    this.tell(peer, { notice });
  }

  /** Node 0 passes a failure on, so that one that strikes everywhere is not told by all to all. */
  fail(error: ProxfleetError): void {
    if (this.failure.aborted) return;
    this.stop(error);
    if (this.node === 0) {
      for (let peer = 1; peer < this.nodes; peer++) this.tell(peer, { failure: error.toJSON() });
    } else {
      const message = `On process ${this.node} (${hostname()}): ${error.message}`;
      this.tell(0, { failure: { code: error.code, message } });
    }
  }

  /** Resolves, with the `code` that node 0 gave, when every node has called it. */
  close(code = 0): Promise<number> {
    this.closing = true;
    return Promise.race([this.broken, this.post.close(this.node === 0 ? code : 0)]);
  }

  /** Stops at once, where `close` would wait for a node that is gone. */
  abandon(): void {
    this.post.poller.stop();
  }

  private tell(peer: number, head: Head<Notice>): void {
    if (!this.closing) void this.post.send(peer, head);
  }

  private read(peer: number, head: Head<Notice>, payload: Float64Array): void {
    if ('header' in head) return this.mailboxes[peer].put({ header: head.header, payload });
    if ('notice' in head) return this.onNotice(peer, head.notice);
    const error = new ProxfleetError(head.failure.code, head.failure.message);
    if (this.node === 0) this.fail(error);
    else this.stop(error);
  }

  private stop(error: ProxfleetError): void {
    this.breaker.abort(error);
    for (const mailbox of this.mailboxes) mailbox.fail(error);
    for (const reject of this.sending) reject(error);
  }
}
