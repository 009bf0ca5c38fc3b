import type { JobList, JobRow } from '@proxfleet/cluster/internal';
import { StatusBadge, wordFor } from '../job/status.js';
import { Card } from '../parts/card.js';
import { useShortList } from '../parts/short-list.js';
import { ABSENT, counted, figure, moment, whole, withLocalTimes } from '../wording.js';
import { jobLink } from './address.js';

const FEW = 10;

/** Which jobs are ticked for comparing. */
interface Picking {
  ticked: string[];
  setTicked: (ids: string[]) => void;
  most: number;
}

interface Props {
  title: string;
  list: JobList;
  picking?: Picking;
}

export function JobTable({ title, list: { rows, count }, picking }: Props) {
  const [shown, more] = useShortList(rows, FEW);
  const over = rows.some(({ ended }) => ended);
  const aside =
    count > rows.length
      ? `${whole(rows.length)} of ${whole(count)}; proxfleet jobs lists all`
      : picking && over && count > 1 && 'tick jobs to compare them';
  return (
    <Card title={title} aside={aside}>
      <table class="list">
        <thead>
          <tr>
            <th class="name">Job</th>
            <th class="state">Status</th>
            <th class="wide">Method</th>
            <th class="wide progress">{over ? 'Outcome' : 'Progress'}</th>
            <th class="wide">{over ? 'Ended' : 'Submitted'}</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((row) => (
            <tr key={row.id}>
              <th scope="row">
                <div class="pick">
                  {picking && <Tick row={row} picking={picking} />}
                  <div>
                    <a href={jobLink(row.id)}>{row.name || row.id}</a>
                    <small class="wide">{row.id}</small>
                    <small class="narrow">
                      {[row.method, progressOf(row)].filter(Boolean).join(' · ')}
                    </small>
                  </div>
                </div>
              </th>
              <td>
                <StatusBadge word={wordFor(row)} />
                {row.recoveries > 0 && (
                  <small>{counted(row.recoveries, 'recovery', 'recoveries')}</small>
                )}
              </td>
              <td class="wide">
                {row.method ?? ABSENT}
                {row.method && <small>{counted(row.nodes, 'node')}</small>}
              </td>
              <td class="wide">{progressOf(row) || ABSENT}</td>
              <td class="wide">{moment(row.ended ?? row.submitted)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </Card>
  );
}

function Tick({ row: { id, name }, picking }: { row: JobRow; picking: Picking }) {
  const { ticked, setTicked, most } = picking;
  const checked = ticked.includes(id);
  return (
    <input
      type="checkbox"
      aria-label={`Compare ${name}`}
      checked={checked}
      disabled={!checked && ticked.length >= most}
      onChange={() => setTicked(checked ? ticked.filter((it) => it !== id) : [...ticked, id])}
    />
  );
}

function progressOf({ detail, outcome, sample, goal }: JobRow): string {
  if (outcome) {
    const objective =
      outcome.objective === null ? '' : `objective ${figure(outcome.objective, 7)}, `;
    return objective + counted(outcome.iterations, 'iteration');
  }
  if (detail || !sample || !goal) return withLocalTimes(detail ?? '');
  const aim = goal.tolerance === null ? '' : ` → ${figure(goal.tolerance)}`;
  const certificate = `${goal.certificate.replace('-', ' ')} ${figure(sample.certificate, 2)}${aim}`;
  return goal.stage?.label ?? `${certificate}, iteration ${whole(sample.iterations)}`;
}
