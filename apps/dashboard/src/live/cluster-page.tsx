import { formatBytes } from '@proxfleet/core/internal';
import { useState } from 'preact/hooks';
import { Card, Figures } from '../parts/card.js';
import { Heading } from '../parts/frame.js';
import { counted, whole } from '../wording.js';
import { compareLink, MOST_COMPARED } from './address.js';
import type { Snapshot } from './feed.js';
import { JobTable } from './job-table.js';
import { JoinCommand } from './join-command.js';
import { NodeTable } from './node-table.js';

const NO_JOBS = { rows: [], count: 0 };

export function ClusterPage({ snapshot }: { snapshot: Snapshot }) {
  const { host, nodes = [], active = NO_JOBS, ended = NO_JOBS } = snapshot;
  const [ticked, setTicked] = useState<string[]>([]);
  const present = nodes.filter(({ health }) => health !== 'lost');
  const total = (field: 'threads' | 'memory') => present.reduce((sum, it) => sum + it[field], 0);
  const running = active.rows.filter(({ state }) => state === 'running');
  const waiting = active.rows.filter(({ state }) => state !== 'running');
  const queue = { rows: waiting, count: active.count - running.length };
  const troubled = nodes.filter(({ health }) => health === 'lost' || health === 'silent').length;
  const busy = present.filter(({ job }) => job).length;
  const shared = host?.local === false;
  const picking = shared ? { ticked, setTicked, most: MOST_COMPARED } : undefined;
  return (
    <>
      <Heading title={shared ? 'Cluster' : 'Local run'} />
      {present.length > 0 && (
        <Figures
          figures={[
            {
              label: 'Nodes',
              value: whole(present.length),
              ...(troubled > 0
                ? { note: `${whole(troubled)} silent or lost`, tone: 'warn' }
                : { note: `${whole(busy)} busy` }),
            },
            { label: 'Threads', value: whole(total('threads')) },
            { label: 'Memory', value: formatBytes(total('memory')) },
            {
              label: 'Running',
              value: whole(running.length),
              note: `${whole(queue.count)} queued`,
            },
          ]}
        />
      )}
      {shared && present.length === 0 && (
        <Card title="No workers have joined">
          <JoinCommand tokenFile={host.tokenFile} />
        </Card>
      )}
      {running.length > 0 && (
        <JobTable
          title="Running"
          list={{ rows: running, count: running.length }}
          picking={picking}
        />
      )}
      {queue.count > 0 && <JobTable title="Queue" list={queue} picking={picking} />}
      {nodes.length > 0 && <NodeTable nodes={nodes} jobs={running} />}
      {ended.count > 0 && <JobTable title="Finished" list={ended} picking={picking} />}
      {active.count + ended.count === 0 && (
        <Card title="No jobs yet">
          <p class="quiet">
            <a href="#/submit">Submit a job file</a>, or add <code>--coordinator</code> to any
            command that solves.
          </p>
        </Card>
      )}
      {ticked.length > 0 && (
        <div class="tray">
          <span>{ticked.length > 1 ? counted(ticked.length, 'job') : 'Tick another job'}</span>
          <button onClick={() => setTicked([])}>Clear</button>
          <button
            class="primary"
            disabled={ticked.length < 2}
            onClick={() => (location.hash = compareLink(ticked))}
          >
            Compare
          </button>
        </div>
      )}
    </>
  );
}
