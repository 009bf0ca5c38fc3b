import { readFileSync } from 'node:fs';
import { Recorder, type Activity, type History } from '@proxfleet/jobs/internal';
import { writeDurably } from '../files/durable.js';
import { parseHistory } from '../wire/history.js';

/** A job's history over all its runs: in memory while the job goes on, and in a file for good. */
export class Journal {
  private open?: Recorder;

  constructor(private readonly path: string) {}

  get recorder(): Recorder {
    return (this.open ??= new Recorder(this.read()));
  }

  get history(): History | undefined {
    return this.open?.history ?? this.read();
  }

  record(node: number, worker: string, activity: Activity): void {
    const ranks = activity.ranks.map((time) => ({ ...time, worker }));
    this.recorder.record(node, { ...activity, ranks });
  }

  /** With `final`, it also leaves the memory. */
  save(final: boolean): void {
    if (this.open?.latest.sample) writeDurably(this.path, JSON.stringify(this.open.history));
    if (final) this.open = undefined;
  }

  private read(): History | undefined {
    try {
      return parseHistory(readFileSync(this.path));
    } catch {
      // A job does as well without its curves.
      return undefined;
    }
  }
}
