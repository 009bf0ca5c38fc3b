import { statSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { verified } from '../files/content-hash.js';
import { streamDurably } from '../files/durable.js';
import { Refusal } from '../wire/door.js';
import { sendFile, takeBody } from '../wire/serving.js';
import { STALL_MILLISECONDS } from '../wire/transfer.js';
import type { Metrics } from './metrics.js';
import type { Queue } from './queue.js';
import type { StateFolder } from './state-folder.js';

const FILE = /^\/files\/([0-9a-f]{64})$/;
const JOB_PART = /^\/jobs\/([0-9a-f]{12})\/(checkpoint|history|result)$/;

/** A coordinator's plain HTTP, but for the dashboard's. */
export class Routes {
  constructor(
    private readonly queue: Queue,
    private readonly state: StateFolder,
    private readonly metrics: Metrics,
    private readonly authenticate: (request: IncomingMessage) => void,
  ) {}

  async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [path, query] = (request.url ?? '').split('?', 2);
    const reading = request.method === 'GET' || request.method === 'HEAD';
    // These two hold no job's data, and need no token.
    if (reading && path === '/healthz') return void response.end('ok\n');
    if (reading && path === '/metrics') {
      response.setHeader('content-type', 'text/plain; version=0.0.4; charset=utf-8');
      return void response.end(this.metrics.render());
    }

    this.authenticate(request);
    request.setTimeout(STALL_MILLISECONDS);
    const hash = FILE.exec(path)?.[1];
    const [, id, part] = (JOB_PART.exec(path) ?? []) as [
      string?,
      string?,
      ('checkpoint' | 'history' | 'result')?,
    ];
    const file = hash ? this.state.stagedPath(hash) : id && part && this.state.pathOf(id, part);
    if (!file) throw new Refusal(404, 'There is nothing here.');
    if (reading) return sendFile(file, response);
    if (part === 'history') throw new Refusal(405, 'Use GET.');
    if (request.method !== 'PUT') throw new Refusal(405, 'Use GET or PUT.');

    await takeBody(request, (chunks) => {
      if (hash) return this.stage(file, hash, chunks);
      const isCheckpoint = part === 'checkpoint';
      return this.keep(file, chunks, id as string, isCheckpoint, new URLSearchParams(query));
    });
    response.end();
  }

  private async stage(file: string, hash: string, chunks: AsyncIterable<Buffer>): Promise<void> {
    await streamDurably(file, verified(chunks, hash));
    this.metrics.totals.stagedBytes += statSync(file).size;
    this.queue.staged(hash);
  }

  /** Only a job's present run may write: a worker that was given up for lost may wake at any time. */
  private async keep(
    file: string,
    chunks: AsyncIterable<Buffer>,
    id: string,
    isCheckpoint: boolean,
    query: URLSearchParams,
  ): Promise<void> {
    const presentRun = () => {
      const run = this.queue.entries.get(id)?.run;
      if (run?.id !== query.get('run')) throw new Refusal(409, 'That run of the job is over.');
      return run;
    };
    const run = presentRun();
    await streamDurably(file, chunks, presentRun);
    if (!isCheckpoint) return;
    this.metrics.totals.checkpoints++;
    run.checkpointed(Number.parseInt(query.get('iteration') ?? '0'));
  }
}
