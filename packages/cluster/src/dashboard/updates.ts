import type { Goal, History, ResultView, Sample } from '@proxfleet/jobs/internal';
import type { JobStatus, Vitals, WorkerStatus } from '../wire/status.js';

// What the dashboard's page is sent, as JSON. The page comes from the same process, so these need
// no version.

export interface NodeView extends WorkerStatus, Partial<Vitals> {
  /** A node that is `reading` data may be too busy to report. */
  health: 'healthy' | 'reading' | 'silent' | 'lost';
  /** How long it has been silent, or why it was lost. */
  detail?: string;
}

/** A job as a line of a list. */
export interface JobRow extends Pick<
  JobStatus,
  'id' | 'name' | 'state' | 'phase' | 'detail' | 'submitted' | 'ended' | 'recoveries' | 'outcome'
> {
  method?: string;
  nodes: number;
  sample?: Sample;
  goal?: Goal;
}

/** The first rows of a list that may be longer. */
export interface JobList {
  rows: JobRow[];
  count: number;
}

export interface JobDetail {
  status: JobStatus;
  history?: History;
  /** Between the nodes of the present run. */
  bytesSent?: number;
  result?: ResultView;
}

/** What the page is looking at. */
export interface Host {
  /** One run of the command, and not a coordinator. */
  local: boolean;
  /** Where the coordinator's token is, if it made its own. */
  tokenFile?: string;
}

/** Only the parts that have changed since the last one. */
export interface Update {
  /** The server's clock, in milliseconds since 1970. */
  now: number;
  host?: Host;
  nodes?: NodeView[];
  /** In queue order. */
  active?: JobList;
  /** Latest first. */
  ended?: JobList;
  /** Of the jobs that the page watches. Null for one that does not exist. */
  details: Record<string, JobDetail | null>;
  /** The run is over, and so is its server. */
  last?: boolean;
}

/** A job file from the page, and the data files that it has sent ahead. */
export interface Draft {
  name: string;
  text: string;
  nodes?: number;
  files: { name: string; hash: string }[];
}

export interface Fault {
  line?: number;
  message: string;
}

export type Receipt = { id: string } | { faults: Fault[] };
