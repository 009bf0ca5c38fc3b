import type { Goal, History, Result, Sample } from '@proxfleet/jobs/internal';
import type { JobStatus } from '../wire/status.js';
import type { Draft, Host, NodeView, Receipt } from './updates.js';

/** One job, as a dashboard reads it. */
export interface ShownJob {
  readonly status: JobStatus;
  /** Cheap enough to ask of every job in a list. */
  latest(): { sample?: Sample; goal?: Goal };
  history(): History | undefined;
  bytesSent(): number | undefined;
  /** Call only once it has finished. */
  result(): Promise<Result>;
  cancel(): void;
}

/** What a dashboard shows: a coordinator's queue, or one local run. */
export interface Source {
  readonly host: Host;
  nodes(): NodeView[];
  /** Oldest first. */
  jobs(): ShownJob[];
  find(id: string): ShownJob | undefined;
  /** Absent where no job can be submitted. */
  readonly desk?: {
    /** Keeps a data file, and gives its hash. */
    stage(chunks: AsyncIterable<Uint8Array>): Promise<string>;
    submit(draft: Draft): Promise<Receipt>;
  };
}
