import { mkdtemp, rm } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { livePage, resultFiles, writeResultFile } from '@proxfleet/jobs/internal';
import { Refusal } from '../wire/door.js';
import type { Line } from '../wire/line.js';
import { sendFile, takeBody } from '../wire/serving.js';
import { STALL_MILLISECONDS } from '../wire/transfer.js';
import { Board } from './board.js';
import { readDraft } from './draft.js';
import { dashboardKey } from './login.js';
import type { ShownJob, Source } from './source.js';
import { Viewer } from './viewer.js';

const PREFIX = '/dashboard/';
const JOB_ACTION = /^(GET|POST) jobs\/([0-9a-f]{12})\/(?:cancel|files\/([\w.]+))$/;

/**
 * The dashboard's side of a port: the page at `/`, and under `/dashboard/` all that it asks for.
 * The latter needs the token, or the key in the dashboard's address.
 */
export class Site {
  private readonly board: Board;
  private readonly secrets: string[];
  private readonly viewers = new Set<Viewer>();

  constructor(
    private readonly source: Source,
    token: string,
    private readonly authenticate: (request: IncomingMessage, ...secrets: string[]) => void,
  ) {
    this.board = new Board(source);
    this.secrets = [token, dashboardKey(token)];
  }

  static serves({ url = '' }: IncomingMessage): boolean {
    return url.startsWith(PREFIX) || url.split('?')[0] === '/';
  }

  upgrade(request: IncomingMessage): (line: Line) => void {
    this.authenticate(request, ...this.secrets);
    if (request.url !== `${PREFIX}feed`) throw new Refusal(404, 'There is nothing here.');
    return (line) => {
      const viewer = new Viewer(line, this.board);
      this.viewers.add(viewer);
      line.socket.once('close', () => this.viewers.delete(viewer));
    };
  }

  async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { url = '', method } = request;
    response.setHeader('cache-control', 'no-store');
    if (!url.startsWith(PREFIX)) return sendPage(request, response);
    this.authenticate(request, ...this.secrets);
    request.setTimeout(STALL_MILLISECONDS);
    const action = `${method} ${url.slice(PREFIX.length)}`;
    const { desk } = this.source;
    const reply = (value: unknown) => {
      response.setHeader('content-type', 'application/json');
      response.end(JSON.stringify(value));
    };
    // A browser is not told why a WebSocket was refused, so the page tries its token here.
    if (action === 'GET login') return reply({});
    if (desk && action === 'PUT files') {
      return reply({ hash: await takeBody(request, (chunks) => desk.stage(chunks)) });
    }
    if (desk && action === 'POST jobs') {
      return reply(await desk.submit(await takeBody(request, readDraft)));
    }
    const [, verb, id, file] = JOB_ACTION.exec(action) ?? [];
    const job = id ? this.source.find(id) : undefined;
    if (job && verb === 'GET' && file) return sendResultFile(job, file, response);
    if (!job || verb !== 'POST' || file) throw new Refusal(404, 'There is nothing here.');
    job.cancel();
    reply({});
  }

  /** Call when a job or a node changes its state. */
  hurry(): void {
    for (const viewer of this.viewers) viewer.hurry();
  }

  /** Tells each page that nothing more will come. */
  async finish(): Promise<void> {
    await Promise.all([...this.viewers].map((viewer) => viewer.finish()));
  }
}

function sendPage({ method }: IncomingMessage, response: ServerResponse): void {
  if (method !== 'GET' && method !== 'HEAD') throw new Refusal(405, 'Use GET.');
  const { html, policy } = livePage();
  response.writeHead(200, {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': `${policy}; frame-ancestors 'none'`,
    'referrer-policy': 'no-referrer',
  });
  response.end(html);
}

/** The file is written as the command would write it, so the bytes are the same. */
async function sendResultFile(job: ShownJob, name: string, response: ServerResponse) {
  if (job.status.state !== 'finished') throw new Refusal(404, 'The job has no result.');
  const result = await job.result();
  const written = name === 'x.hdr' ? 'x.cfl' : name;
  if (!resultFiles(result).includes(written))
    throw new Refusal(404, 'The result has no such file.');
  const folder = await mkdtemp(join(tmpdir(), 'proxfleet-download-'));
  try {
    await writeResultFile(folder, result, written);
    await sendFile(join(folder, name), response);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
