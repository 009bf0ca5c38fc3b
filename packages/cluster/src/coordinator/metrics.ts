import { jobStatus } from '../wire/status.js';
import type { Queue } from './queue.js';

/**
 * Prometheus's text format, version 0.0.4. Each figure is read off the queue when asked for, and no
 * label holds a user's text, so a client library would have nothing to do.
 */
export class Metrics {
  readonly totals = { refusals: 0, checkpoints: 0, stagedBytes: 0 };

  constructor(private readonly queue: Queue) {}

  render(): string {
    const { members, entries } = this.queue;
    const { refusals, checkpoints, stagedBytes } = this.totals;
    const jobs = [...entries.values()].map(({ status }) => status);
    const busy = members.filter(({ run }) => run).length;
    const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
    const byState = jobStatus.shape.state.options.map(
      (state) => [state, jobs.filter((job) => job.state === state).length] as const,
    );
    return [
      family('workers', 'Connected workers.', { free: members.length - busy, busy }),
      family(
        'threads',
        'Threads that the workers offer.',
        sum(members.map(({ hello }) => hello.threads)),
      ),
      family(
        'memory_bytes',
        'Memory that the workers offer.',
        sum(members.map(({ hello }) => hello.memory)),
      ),
      family('jobs', 'Jobs that are kept.', Object.fromEntries(byState)),
      family(
        'recoveries',
        'Recoveries of the jobs that are kept.',
        sum(jobs.map((job) => job.recoveries)),
      ),
      family('checkpoints_total', 'Checkpoints saved.', checkpoints),
      family('staged_bytes_total', 'Bytes of input files that clients sent.', stagedBytes),
      family('refusals_total', 'Requests turned away.', refusals),
    ].join('');
  }
}

function family(name: string, help: string, values: number | Record<string, number>): string {
  const full = `proxfleet_${name}`;
  const samples =
    typeof values === 'number'
      ? [`${full} ${values}`]
      : Object.entries(values).map(([state, value]) => `${full}{state="${state}"} ${value}`);
  const type = name.endsWith('_total') ? 'counter' : 'gauge';
  return [`# HELP ${full} ${help}`, `# TYPE ${full} ${type}`, ...samples, ''].join('\n');
}
