import type { JobRow, NodeView } from '@proxfleet/cluster/internal';
import { formatBytes } from '@proxfleet/core/internal';
import { Badge, Card, Meter, type Tone } from '../parts/card.js';
import { useShortList } from '../parts/short-list.js';
import { ABSENT, counted, titled } from '../wording.js';
import { jobLink } from './address.js';

const FEW = 12;

const TONES: Record<NodeView['health'], Tone> = {
  healthy: 'good',
  reading: 'busy',
  silent: 'warn',
  lost: 'bad',
};

export function NodeTable({ nodes, jobs }: { nodes: NodeView[]; jobs: JobRow[] }) {
  // Those in trouble come first, so that a long list cannot hide them.
  const trouble = ({ health }: NodeView) => Number(health === 'silent' || health === 'lost');
  const sorted = nodes.toSorted(
    (a, b) => trouble(b) - trouble(a) || a.name.localeCompare(b.name, 'en', { numeric: true }),
  );
  const [shown, more] = useShortList(sorted, FEW);
  return (
    <Card title="Nodes">
      <table class="list">
        <thead>
          <tr>
            <th class="name">Node</th>
            <th class="state">Health</th>
            <th class="wide">Threads</th>
            <th class="wide">Kernels</th>
            <th class="wide">Memory</th>
            <th class="wide">Job</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((node) => (
            <NodeRow key={node.id} node={node} job={jobs.find(({ id }) => id === node.job)} />
          ))}
        </tbody>
      </table>
      {more}
    </Card>
  );
}

function NodeRow({ node, job }: { node: NodeView; job?: JobRow }) {
  const { name, health, detail, threads, cores, backends, memory, resident } = node;
  const held = `${resident === undefined ? '' : `${formatBytes(resident)} of `}${formatBytes(memory)}`;
  return (
    <tr>
      <th scope="row">
        {name}
        <small class="narrow">
          {counted(threads, 'thread')} · {backends[0]} · {held}
        </small>
      </th>
      <td>
        <Badge tone={TONES[health]}>{titled(health)}</Badge>
        {detail && <small>{detail}</small>}
      </td>
      <td class="wide">
        {threads}
        {cores !== undefined && <span class="quiet"> · {cores.toFixed(1)} cores busy</span>}
      </td>
      <td class="wide">{backends[0]}</td>
      <td class="wide">
        {held}
        {resident !== undefined && (
          <Meter share={resident / memory} tone={resident > 0.9 * memory ? 'warn' : 'busy'} />
        )}
      </td>
      <td class="wide">
        {job ? (
          <a href={jobLink(job.id)}>{job.name}</a>
        ) : (
          <span class="quiet">{health === 'lost' ? ABSENT : 'free'}</span>
        )}
      </td>
    </tr>
  );
}
