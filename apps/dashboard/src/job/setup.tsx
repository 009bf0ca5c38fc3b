import type { JobStatus } from '@proxfleet/cluster';
import type { ResultView } from '@proxfleet/jobs/internal';
import { Card } from '../parts/card.js';
import { counted, duration, figure, whole } from '../wording.js';

/** How a job runs, from its result or else from its plan. */
export type Setup = Pick<
  ResultView['summary'],
  'method' | 'partition' | 'partitionReason' | 'backend' | 'ranks' | 'nodes' | 'recoveries'
> &
  Partial<ResultView['summary']>;

export function setupOf({ plan, recoveries }: JobStatus): Setup | undefined {
  if (!plan) return undefined;
  const { method, partition, reason, backend, threads } = plan;
  const [ranks, nodes] = [threads.reduce((sum, count) => sum + count, 0), threads.length];
  return { method, partition, partitionReason: reason, backend, ranks, nodes, recoveries };
}

export function SetupCard({ setup, checkpoints }: { setup: Setup; checkpoints?: number }) {
  const { ranks, nodes, seconds, rounds, recoveries, intercept, radius, noise, misfit } = setup;
  const given = (value?: number) => value !== undefined && figure(value, 7);
  const facts = {
    Method: setup.method,
    Partition: (
      <>
        {setup.partition} <span class="quiet reason">{setup.partitionReason}</span>
      </>
    ),
    'Runs on': `${counted(ranks, 'thread')}${nodes > 1 ? ` across ${whole(nodes)} nodes` : ''}`,
    Kernels: setup.backend,
    Checkpoints: !!checkpoints && whole(checkpoints),
    Recoveries: recoveries > 0 && whole(recoveries),
    Collectives: ranks > 1 && rounds !== undefined && whole(rounds),
    Loading: seconds && duration(seconds.load),
    Intercept: given(intercept),
    Radius: given(radius),
    Noise: given(noise),
    Misfit: given(misfit),
  };
  return (
    <Card title="Details">
      <dl class="facts">
        {Object.entries(facts).map(
          ([name, value]) =>
            value && (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </div>
            ),
        )}
      </dl>
    </Card>
  );
}
