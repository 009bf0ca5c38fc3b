import { resultFiles, viewOf, type ResultView } from '@proxfleet/jobs/internal';
import { isOver } from '../wire/status.js';
import type { ShownJob, Source } from './source.js';
import type { JobDetail, JobList, JobRow, Update } from './updates.js';

const MOST_ROWS = 200;
const KEPT_VIEWS = 16;

/** Turns a source into the parts of an update, each of a bounded size. */
export class Board {
  private readonly views = new Map<string, Promise<ResultView | undefined>>();

  constructor(readonly source: Source) {}

  overview(): Required<Pick<Update, 'host' | 'nodes' | 'active' | 'ended'>> {
    const { source } = this;
    const jobs = source.jobs();
    const ended = jobs.filter(({ status }) => isOver(status));
    ended.sort((a, b) => (b.status.ended ?? 0) - (a.status.ended ?? 0));
    return {
      host: source.host,
      nodes: source.nodes(),
      active: listOf(jobs.filter(({ status }) => !isOver(status))),
      ended: listOf(ended),
    };
  }

  async detail(id: string): Promise<JobDetail | null> {
    const job = this.source.find(id);
    if (!job) return null;
    // A copy, as the job may move on while its result is read.
    const status = { ...job.status };
    const result = status.state === 'finished' ? await this.viewOf(job) : undefined;
    return { status, history: job.history(), bytesSent: job.bytesSent(), result };
  }

  private viewOf(job: ShownJob): Promise<ResultView | undefined> {
    const { views } = this;
    const { id } = job.status;
    const view =
      views.get(id) ??
      job.result().then(
        (result) => viewOf(result, resultFiles(result)),
        // The page says that the result cannot be read.
        () => void views.delete(id),
      );
    views.set(id, view);
    const [oldest] = views.keys();
    if (views.size > KEPT_VIEWS) views.delete(oldest);
    return view;
  }
}

function listOf(jobs: ShownJob[]): JobList {
  return { rows: jobs.slice(0, MOST_ROWS).map(rowOf), count: jobs.length };
}

function rowOf(job: ShownJob): JobRow {
  const { status } = job;
  const { id, name, state, phase, detail, submitted, ended, recoveries, outcome } = status;
  return {
    ...{ id, name, state, phase, detail, submitted, ended, recoveries, outcome },
    ...{ method: status.plan?.method, nodes: status.workers.length },
    ...(!isOver(status) && job.latest()),
  };
}
