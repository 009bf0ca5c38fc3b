import { parseJob, type JobInput, type Result } from '@proxfleet/jobs/internal';
import { dashboardAddress } from '../dashboard/login.js';
import { Site } from '../dashboard/site.js';
import { Door, Refusal } from '../wire/door.js';
import { originOf } from '../wire/endpoint.js';
import { newSecret } from '../wire/token.js';
import { LocalRun, type WatchedOptions } from './local-run.js';

/** A page sends nothing long. */
const REQUEST_BYTES = 1 << 16;
const GREETING_SECONDS = 60;

export interface LocalDashboard {
  /** Opens the job's page, and logs the browser in. */
  readonly address: string;
  /** Solves the job, once: on threads if `nodes` is 1, and else on that many processes. */
  solve(options: WatchedOptions): Promise<Result>;
  /** Sends each open page the job's last state, and stops serving. */
  close(): Promise<void>;
}

/** Serves the dashboard for one job on this machine, on loopback. Port 0 takes any that is free. */
export async function startDashboard(input: JobInput, port = 0): Promise<LocalDashboard> {
  const token = newSecret();
  const run = new LocalRun(parseJob(input), () => site.hurry());
  const site: Site = new Site(run, token, (...given) => door.authenticate(...given));
  const door: Door = new Door({
    messageBytes: REQUEST_BYTES,
    greetingSeconds: GREETING_SECONDS,
    upgrade: (request) => site.upgrade(request),
    async request(request, response) {
      if (!Site.serves(request)) throw new Refusal(404, 'There is nothing here.');
      await site.serve(request, response);
    },
  });
  const url = originOf(await door.listen({ host: '127.0.0.1', port }), false);
  return {
    address: dashboardAddress(url, token, run.status.id),
    solve: (options) => run.solve(options),
    async close() {
      await site.finish();
      await door.close();
    },
  };
}
