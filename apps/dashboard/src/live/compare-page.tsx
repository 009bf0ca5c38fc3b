import type { JobDetail } from '@proxfleet/cluster/internal';
import { Swatch } from '../charts/legend.js';
import { Convergence } from '../job/convergence.js';
import { StatusBadge, wordFor } from '../job/status.js';
import { Callout, Card } from '../parts/card.js';
import { Heading } from '../parts/frame.js';
import { ABSENT, duration, figure, whole } from '../wording.js';
import { jobLink } from './address.js';
import type { Snapshot } from './feed.js';

export function ComparePage({ ids, snapshot: { details } }: { ids: string[]; snapshot: Snapshot }) {
  const known = ids.filter((id) => Object.hasOwn(details, id));
  const missing = known.filter((id) => !details[id]);
  const jobs = known.flatMap((id) => details[id] ?? []);
  const methods = jobs.map(({ status }) => status.plan?.method ?? ABSENT);
  // The least that tells the jobs apart.
  const labels =
    [methods, jobs.map(({ status }) => status.name)].find((it) => new Set(it).size === it.length) ??
    jobs.map(({ status }, k) => `${methods[k]} ${status.id.slice(0, 6)}`);
  const colourOf = (k: number) => `series-${k}` as const;
  const tracks = jobs.flatMap(({ history }, k) =>
    history ? { label: labels[k], colour: colourOf(k), history } : [],
  );
  return (
    <>
      <Heading title="Comparison" />
      {missing.length > 0 && <Callout tone="warn">There is no job {missing.join(' or ')}.</Callout>}
      <Convergence tracks={tracks} />
      <Card title="Jobs">
        <table class="list">
          <thead>
            <tr>
              <th class="name">Job</th>
              <th class="state">Status</th>
              {Object.keys(figuresOf({})).map((name) => (
                <th class="wide number">{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {jobs.map((job, k) => (
              <tr key={job.status.id}>
                <th scope="row">
                  <Swatch colour={colourOf(k)} />{' '}
                  <a href={jobLink(job.status.id)}>{job.status.name}</a>
                  <small>
                    {methods[k]} · {job.status.id}
                  </small>
                  <small class="narrow">
                    {figuresOf(job).Iterations} iterations in {figuresOf(job).Time}
                  </small>
                </th>
                <td>
                  <StatusBadge word={wordFor(job.status)} />
                </td>
                {Object.values(figuresOf(job)).map((value) => (
                  <td class="wide number">{value}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Card>
    </>
  );
}

/** The result's figures, or else the latest. */
function figuresOf({ result, history }: Partial<JobDetail>) {
  const summary = result?.summary;
  const last = summary
    ? { ...summary, seconds: summary.seconds.solve, certificate: summary.certificate?.value }
    : history?.samples.at(-1);
  return {
    Iterations: last ? whole(last.iterations) : ABSENT,
    Time: last ? duration(last.seconds) : ABSENT,
    Certificate: figure(last?.certificate, 2),
    Objective: figure(last?.objective, 10),
  };
}
