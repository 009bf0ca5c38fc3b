import type { JobDetail } from '@proxfleet/cluster/internal';
import { Card } from '../parts/card.js';
import { Answer } from '../result/answer.js';
import { Files, type FileAccess } from '../result/files.js';
import { Convergence } from './convergence.js';
import { ProgressFigures, ResultFigures } from './headline.js';
import { Ranks } from './ranks.js';
import { SetupCard, setupOf } from './setup.js';

interface Props extends Partial<JobDetail> {
  files: FileAccess;
  /** One of its nodes is silent, so its pace and its balance say nothing for now. */
  held?: boolean;
}

/** All that is known of one job. A report has no `status`. */
export function JobBody({ status, history, result, bytesSent, files, held }: Props) {
  const setup = result?.summary ?? (status && setupOf(status));
  const notes = [...new Set([...(status?.notes ?? []), ...(result?.summary.notes ?? [])])];
  const solving = status?.phase === 'solving' && !held;
  return (
    <>
      {result && <ResultFigures result={result} />}
      {!result && history && <ProgressFigures {...{ history, solving, bytesSent }} />}
      {result && <Answer result={result} />}
      {history && history.samples.length > 0 && (
        <Convergence key="curves" tracks={[{ label: 'job', colour: 'series-0', history }]} />
      )}
      <div class="columns">
        {setup && setup.ranks > 1 && history && history.ranks.length > 0 && (
          <Ranks history={history} count={setup.ranks} held={held} />
        )}
        {setup && <SetupCard setup={setup} checkpoints={status?.checkpoints} />}
        {result && <Files names={result.files} access={files} />}
      </div>
      {notes.length > 0 && (
        <Card title="Notes">
          <ul class="notes">
            {notes.map((note) => (
              <li key={note}>{note}</li>
            ))}
          </ul>
        </Card>
      )}
    </>
  );
}
