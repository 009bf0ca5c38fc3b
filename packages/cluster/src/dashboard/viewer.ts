import * as z from 'zod';
import { hangUp, watchSilence, type Line } from '../wire/line.js';
import { label } from '../wire/protocol.js';
import { isOver } from '../wire/status.js';
import type { Board } from './board.js';
import type { Update } from './updates.js';

/**
 * The pause before an update is short after news, and grows to the longest. Each update costs
 * a browser a repaint, which a solve on the same machine pays for.
 */
const [SHORTEST_PAUSE, LONGEST_PAUSE] = [150, 5000];
const SILENCE_SECONDS = 60;

/** The jobs whose details the page wants. It also says that the last update has been dealt with. */
const request = z.object({ watch: z.array(label).max(16) });

/**
 * One open page. It gets an update only after asking for it, and then just the present state. So a
 * slow page sees fewer updates, and nothing ever queues up for it.
 */
export class Viewer {
  private watched?: string[];
  /** The text that the page has of each part. */
  private readonly parts = new Map<string, string>();
  /** The same for each watched job, or `true` if the job is over and will not change. */
  private readonly details = new Map<string, string | true>();
  private asked = false;
  private timer?: NodeJS.Timeout;
  private due = Infinity;
  /** In milliseconds. */
  private pause = SHORTEST_PAUSE;
  private sending = Promise.resolve();

  constructor(
    private readonly line: Line,
    private readonly board: Board,
  ) {
    const { socket } = line;
    socket.on('message', (bytes: Buffer) => this.receive(bytes));
    socket.once('close', () => clearTimeout(this.timer));
    watchSilence(line, SILENCE_SECONDS, () => socket.terminate());
  }

  hurry(): void {
    this.pause = SHORTEST_PAUSE;
    this.sendWithin(this.pause);
  }

  /** Sends the final state, asked for or not, and hangs up. */
  async finish(): Promise<void> {
    await this.send(true);
    await hangUp(this.line.socket);
  }

  private receive(bytes: Buffer): void {
    let watch: string[];
    try {
      ({ watch } = request.parse(JSON.parse(String(bytes))));
    } catch {
      return void hangUp(this.line.socket, 1008, 'That is no request of the dashboard.');
    }
    const same = this.watched?.join() === watch.join();
    this.watched = watch;
    for (const id of this.details.keys()) if (!watch.includes(id)) this.details.delete(id);
    this.asked = true;
    this.sendWithin(same ? this.pause : 0);
  }

  private sendWithin(milliseconds: number): void {
    const due = performance.now() + milliseconds;
    if (!this.asked || due >= this.due) return;
    clearTimeout(this.timer);
    this.due = due;
    this.timer = setTimeout(() => void this.send(), milliseconds).unref();
  }

  private send(last?: true): Promise<void> {
    const { socket } = this.line;
    clearTimeout(this.timer);
    [this.asked, this.due] = [false, Infinity];
    this.pause = Math.min(LONGEST_PAUSE, 2 * this.pause);
    this.sending = this.sending
      .then(async () => socket.send(JSON.stringify({ ...(await this.changes()), last })))
      .catch(() => socket.terminate());
    return this.sending;
  }

  private async changes(): Promise<Update> {
    const { source } = this.board;
    // A local run's page must have the result before the run's server is gone.
    const ids = source.host.local ? source.jobs().map(({ status }) => status.id) : [];
    const details: [string, Update['details'][string]][] = [];
    for (const id of new Set([...ids, ...(this.watched ?? [])])) {
      if (this.details.get(id) === true) continue;
      const detail = await this.board.detail(id);
      const text = (detail && isOver(detail.status)) || JSON.stringify(detail);
      if (text !== this.details.get(id)) details.push([id, detail]);
      this.details.set(id, text);
    }
    const parts = Object.entries(this.board.overview()).filter(([name, part]) => {
      const [before, text] = [this.parts.get(name), JSON.stringify(part)];
      this.parts.set(name, text);
      return text !== before;
    });
    return { now: Date.now(), ...Object.fromEntries(parts), details: Object.fromEntries(details) };
  }
}
