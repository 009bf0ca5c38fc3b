import { formatBytes } from '@proxfleet/core/internal';
import type { History, ResultView } from '@proxfleet/jobs/internal';
import { Callout, Figures, type Figure } from '../parts/card.js';
import { ABSENT, counted, duration, figure, roughDuration, titled, whole } from '../wording.js';
import { outlookOf, type Outlook } from './outlook.js';

const YEAR = 365 * 86_400;

const BASES: Record<Outlook['basis'], Pick<Figure, 'note' | 'tone'>> = {
  tolerance: { note: 'converging', tone: 'good' },
  stages: { note: 'by the stages done' },
  limit: { note: 'until its limit' },
  flat: { note: 'not improving lately', tone: 'warn' },
  unknown: { note: 'no estimate yet' },
};

const ENDINGS: Record<ResultView['summary']['status'], string | undefined> = {
  converged: undefined,
  completed: undefined,
  'iteration-limit': 'Not converged: it reached the iteration limit. This is its best point.',
  'time-limit': 'Not converged: it reached the time limit. This is its best point.',
  cancelled: 'Not converged: it was cancelled. This is its best point.',
  stalled: 'Not converged: it stopped making progress. This is its best point.',
  diverged: 'Not converged: it diverged. This is its best point before that.',
  infeasible: 'The constraints cannot all be met. This is the point that violates them least.',
};

interface ProgressProps {
  history: History;
  solving: boolean;
  bytesSent?: number;
}

/** The latest figures of a job that has no result. */
export function ProgressFigures({ history: { samples, goal }, solving, bytesSent }: ProgressProps) {
  const last = samples.at(-1);
  if (!last || !goal) return null;
  const { basis, seconds } = outlookOf(samples, goal);
  const left = seconds === undefined ? ABSENT : roughDuration(seconds);
  const aim =
    goal.tolerance === null ? 'runs to a schedule' : `tolerance ${figure(goal.tolerance)}`;
  return (
    <Figures
      figures={[
        { label: titled(goal.certificate), value: figure(last.certificate, 2), note: aim },
        solving && {
          label: 'Time left',
          ...((seconds ?? 0) > YEAR
            ? { value: 'over a year', ...BASES.flat }
            : { value: left, ...BASES[basis] }),
        },
        last.objective !== null && { label: 'Objective', value: figure(last.objective, 7) },
        { label: 'Iterations', value: whole(last.iterations), note: goal.stage?.label },
        { label: 'Solving time', value: duration(last.seconds) },
        !!bytesSent && { label: 'Sent', value: formatBytes(bytesSent), note: 'between nodes' },
      ]}
    />
  );
}

export function ResultFigures({ result: { summary, counts, pictures } }: { result: ResultView }) {
  const { status, certificate, objective, lambda, seconds, bytesSent, path } = summary;
  const met =
    certificate && certificate.value !== null && certificate.value <= certificate.tolerance;
  const ending = ENDINGS[status];
  return (
    <>
      {ending && <Callout tone={status === 'infeasible' ? 'bad' : 'warn'}>{ending}</Callout>}
      {status === 'converged' && summary.nonconvex && (
        <Callout tone="plain">
          This is a stationary point. The problem is not convex, so it may not be the best one.
        </Callout>
      )}
      {status === 'completed' && (
        <Callout tone="plain">The method ran its fixed schedule, and has no certificate.</Callout>
      )}
      <Figures
        figures={[
          !!certificate && {
            label: titled(certificate.kind),
            value: figure(certificate.value, 2),
            note: `${met ? 'within' : 'above'} tolerance ${figure(certificate.tolerance)}`,
            tone: met ? 'good' : 'warn',
          },
          objective !== null && { label: 'Objective', value: figure(objective, 7) },
          lambda !== undefined && {
            label: 'λ',
            value: figure(lambda),
            note: path && `chosen among ${path.length}`,
          },
          !pictures && {
            label: 'Nonzeros',
            value: whole(counts.nonzeros),
            note: `of ${whole(counts.entries)}`,
          },
          {
            label: 'Solving time',
            value: duration(seconds.solve),
            note: counted(summary.iterations, 'iteration'),
          },
          bytesSent > 0 && { label: 'Sent', value: formatBytes(bytesSent), note: 'between nodes' },
        ]}
      />
    </>
  );
}
