import { company } from './company.js';
import type { Context, Entry } from './entry.js';
import type { Member } from './member.js';

/**
 * Workers come in bursts, above all after a restart. A job that could use more of them starts only
 * when none has joined for this long.
 */
const SETTLE_MILLISECONDS = 1000;

/** Decides which jobs start, on which workers, and which have waited too long. */
export class Scheduler {
  private settling?: { since: number; timer: NodeJS.Timeout };
  private closed = false;
  /** Deadlines and rests end with no event to announce it. */
  private readonly ticker = setInterval(() => this.schedule(), 200).unref();

  constructor(
    private readonly queue: { entries: ReadonlyMap<string, Entry>; members: readonly Member[] },
    private readonly context: Context,
    private readonly start: (entry: Entry, chosen: Member[]) => void,
  ) {}

  /** Call when a worker joins. */
  settle(): void {
    const over = () => {
      this.settling = undefined;
      this.schedule();
    };
    this.settling ??= { since: Date.now(), timer: setTimeout(over, SETTLE_MILLISECONDS).unref() };
    // A worker that comes and goes must not hold up the queue for ever.
    if (Date.now() - this.settling.since < 5 * SETTLE_MILLISECONDS) this.settling.timer.refresh();
  }

  /** No job passes an earlier one, unless the whole cluster is too small for that one. */
  schedule(): void {
    if (this.closed) return;
    let held = false;
    for (const entry of this.queue.entries.values()) {
      if (!entry.isPending) continue;
      const usable = company(entry, this.queue.members).length;
      if (usable < entry.least) {
        this.starve(entry, usable);
        continue;
      }
      entry.deadline = undefined;
      const { nodes } = entry.record;
      const chosen = company(
        entry,
        this.queue.members.filter(({ run }) => !run),
        nodes,
      );
      if (held || chosen.length < entry.least) {
        held = true;
        this.explain(entry, 'Waiting for its turn.');
      } else if (Date.now() < entry.restingUntil || (this.settling && chosen.length !== nodes)) {
        held = true;
        this.explain(entry, undefined);
      } else this.start(entry, chosen);
    }
  }

  close(): void {
    this.closed = true;
    clearInterval(this.ticker);
  }

  private starve(entry: Entry, usable: number): void {
    const { waitLimit } = this.context.settings;
    entry.deadline ??= Date.now() + 1000 * waitLimit;
    const lack = entry.least === 1 ? 'a worker' : `${entry.least} workers (it has ${usable})`;
    const unfit = this.queue.members.flatMap((member) => entry.unfit.get(member) ?? []);
    const why = [entry.shortage?.reason, unfit[0]].map((text) => (text ? ` ${text}` : '')).join('');
    if (Date.now() < entry.deadline) {
      const until = new Date(entry.deadline).toISOString().replace(/\.\d+/, '');
      return this.explain(entry, `Waiting for ${lack}; the job fails at ${until}.${why}`);
    }
    const message = `Gave up after waiting ${waitLimit} seconds for ${lack}.${why}`;
    entry.end('failed', { error: { code: 'environment', message } });
  }

  private explain(entry: Entry, detail: string | undefined): void {
    if (entry.status.detail === detail) return;
    // Not saved: with a long queue, each change of workers would flush a file for every job.
    entry.status.detail = detail;
    this.context.publish({ type: 'job', status: entry.status });
  }
}
