import type { Update } from '@proxfleet/cluster/internal';
import { Refused, type Server } from './server.js';

const RETRY_MILLISECONDS = 1000;
/** An update comes every five seconds. After this long without one, what is shown is stale. */
const STALE_MILLISECONDS = 12_000;
/** After this much longer, the connection is taken for dead. */
const DEAD_MILLISECONDS = 15_000;

/** All updates so far, laid over each other. */
export interface Snapshot extends Update {
  link: 'connecting' | 'live' | 'stale' | 'refused' | 'ended';
}

export const NOTHING_YET: Snapshot = { link: 'connecting', now: 0, details: {} };

/** Keeps a snapshot up to date, and reconnects by itself until it is closed or turned away. */
export class Feed {
  private snapshot = NOTHING_YET;
  private watched: string[] = [];
  private socket?: WebSocket;
  private timer?: ReturnType<typeof setTimeout>;
  private closed = false;

  constructor(
    private readonly server: Server,
    private readonly onChange: (snapshot: Snapshot) => void,
  ) {
    void this.connect();
  }

  watch(ids: string[]): void {
    this.watched = ids;
    const { details, host } = this.snapshot;
    const kept = Object.entries(details).filter(([id]) => host?.local || ids.includes(id));
    this.snapshot = { ...this.snapshot, details: Object.fromEntries(kept) };
    this.ask();
  }

  close(): void {
    this.closed = true;
    this.disconnect();
  }

  private async connect(): Promise<void> {
    try {
      await this.server.logIn();
    } catch (thrown) {
      return thrown instanceof Refused ? this.change({ link: 'refused' }) : this.retry();
    }
    if (this.closed) return;
    this.socket = this.server.openFeed();
    this.socket.onopen = () => this.ask();
    this.socket.onmessage = ({ data }) => this.receive(JSON.parse(data as string) as Update);
    this.socket.onclose = () => this.retry();
    this.expectUpdate();
  }

  private receive(update: Update): void {
    const details = { ...this.snapshot.details, ...update.details };
    this.change({ ...update, details, link: update.last ? 'ended' : 'live' });
    if (update.last) return this.close();
    this.ask();
    this.expectUpdate();
  }

  private ask(): void {
    if (this.socket?.readyState !== WebSocket.OPEN) return;
    this.socket.send(JSON.stringify({ watch: this.watched }));
  }

  private expectUpdate(): void {
    this.after(STALE_MILLISECONDS, () => {
      this.change({ link: 'stale' });
      this.after(DEAD_MILLISECONDS, () => this.retry());
    });
  }

  private retry(): void {
    this.disconnect();
    if (this.closed) return;
    this.change({ link: 'stale' });
    this.after(RETRY_MILLISECONDS, () => void this.connect());
  }

  private disconnect(): void {
    clearTimeout(this.timer);
    if (!this.socket) return;
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.socket = undefined;
  }

  private after(milliseconds: number, action: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, milliseconds);
  }

  private change(change: Partial<Snapshot>): void {
    if (!this.closed) this.onChange((this.snapshot = { ...this.snapshot, ...change }));
  }
}
