import { setTimeout as sleep } from 'node:timers/promises';
import { ProxfleetError } from '@proxfleet/core';
import type { Endpoint } from '../wire/endpoint.js';
import { Connection } from './connection.js';

const RETRY_MILLISECONDS = 300;

/** Carries a client's work over a coordinator's restart, or a break in the network. */
export class Reconnector {
  private readonly closer = new AbortController();
  private present?: Promise<Connection>;

  constructor(
    readonly endpoint: Endpoint,
    private readonly patienceSeconds: number,
    private readonly onNote: (note: string) => void,
  ) {}

  /** Fails at once if the coordinator is not there. */
  async connect(): Promise<Connection> {
    const present = (this.present ??= Connection.open(this.endpoint, this.closer.signal));
    try {
      if (!(await present).signal.aborted) return present;
    } catch (error) {
      if (this.present === present) this.present = undefined;
      throw error;
    }
    if (this.present === present) this.present = undefined;
    return this.connect();
  }

  /** Runs `work` again, on a new connection, each time the connection drops under it. */
  async persist<T>(work: (connection: Connection) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const patience = 1000 * this.patienceSeconds;
    for (let lostAt: number | undefined; ; await sleep(RETRY_MILLISECONDS)) {
      let connectedAt: number | undefined;
      this.closer.signal.throwIfAborted();
      signal?.throwIfAborted();
      try {
        const connection = await this.connect();
        connectedAt = Date.now();
        return await work(connection);
      } catch (thrown) {
        this.closer.signal.throwIfAborted();
        signal?.throwIfAborted();
        const { code, message } = ProxfleetError.from(thrown);
        if (code !== (connectedAt ? 'aborted' : 'environment')) throw thrown;
        // A connection that lasted a while was a recovery; a brief one is the same fault.
        if (
          lostAt === undefined ||
          (connectedAt && Date.now() - connectedAt > 3 * RETRY_MILLISECONDS)
        ) {
          lostAt = Date.now();
          this.onNote(`${message} Trying again for ${this.patienceSeconds} seconds.`);
        }
        if (Date.now() - lostAt >= patience) throw new ProxfleetError('environment', message);
      }
    }
  }

  async close(): Promise<void> {
    this.closer.abort(new ProxfleetError('aborted', 'The client is closed.'));
    await (await this.present?.catch(() => undefined))?.close();
  }
}
