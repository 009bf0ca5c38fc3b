import type { History, RankTime } from '@proxfleet/jobs/internal';
import { Callout, Card } from '../parts/card.js';
import { useShortList } from '../parts/short-list.js';
import { duration, figure, whole } from '../wording.js';
import { isStraggler, mostlyWaits } from './balance.js';

const FEW = 12;

interface Props {
  history: History;
  /** Of all ranks, listed or not. */
  count: number;
  /** The ranks are waiting for a silent node. */
  held?: boolean;
}

/** Each rank's time in its own work against its time in collectives. */
export function Ranks({ history, count, held }: Props) {
  const { ranks, typicalComputing } = history;
  const byLoad = ranks.toSorted((a, b) => b.computing - a.computing);
  const [shown, more] = useShortList(ranks.length > FEW ? byLoad : ranks, FEW);
  const longest = Math.max(...ranks.map(({ computing, waiting }) => computing + waiting));
  const width = (seconds: number) => ({ width: `${(100 * seconds) / longest || 0}%` });
  const lags = (time: RankTime) => isStraggler(time, typicalComputing);
  const placeOf = ({ worker, node }: RankTime) =>
    worker ?? (ranks.some((it) => it.node > 0) ? `node ${node}` : '');
  const [busiest] = byLoad;
  const key = (
    <span class="key">
      <span class="computing" /> computing <span class="waiting" /> waiting
    </span>
  );
  return (
    <Card title="Ranks" aside={key}>
      {lags(busiest) && (
        <Callout tone="warn">
          Rank {busiest.rank}
          {placeOf(busiest) && ` on ${placeOf(busiest)}`} holds the others up: it has computed{' '}
          {figure(busiest.computing / typicalComputing, 2)} times as long as the median rank.
        </Callout>
      )}
      {!held && !lags(busiest) && mostlyWaits(busiest) && (
        <Callout tone="plain">
          Even the busiest rank mostly waits. Fewer nodes or threads may solve this faster.
        </Callout>
      )}
      <table class="ranks">
        <thead>
          <tr>
            <th>Rank</th>
            <td class="fill" />
            <th class="number">Computing</th>
            <th class="number wide">Waiting</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((time) => (
            <tr key={time.rank} class={lags(time) ? 'straggler' : undefined}>
              <th scope="row" title={placeOf(time)}>
                {time.rank} <span class="quiet">{placeOf(time)}</span>
              </th>
              <td>
                <span class="stack" aria-hidden="true">
                  <span class="computing" style={width(time.computing)} />
                  <span class="waiting" style={width(time.waiting)} />
                </span>
              </td>
              <td class="number">{duration(time.computing)}</td>
              <td class="number wide">{duration(time.waiting)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
      {count > ranks.length && (
        <p class="quiet">
          The list has {whole(ranks.length)} of the {whole(count)} ranks, among them the busiest.
        </p>
      )}
    </Card>
  );
}
