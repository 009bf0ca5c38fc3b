import type { JobStatus } from '@proxfleet/cluster';
import { useState } from 'preact/hooks';
import { JobBody } from '../job/job-body.js';
import { StatusBadge, wordFor } from '../job/status.js';
import { Callout } from '../parts/card.js';
import { Heading } from '../parts/frame.js';
import type { FileAccess } from '../result/files.js';
import { moment, withLocalTimes } from '../wording.js';
import type { Snapshot } from './feed.js';
import type { Server } from './server.js';

interface Props {
  id: string;
  snapshot: Snapshot;
  server: Server;
}

export function JobPage({ id, snapshot: { details, nodes = [], link }, server }: Props) {
  const [failure, setFailure] = useState('');
  if (!Object.hasOwn(details, id)) return null;
  const detail = details[id];
  if (!detail) {
    return (
      <Heading title="No such job">
        There is no job {id}. A job is removed some days after it ends.
      </Heading>
    );
  }
  const { status, result } = detail;
  const silent = nodes.filter(({ job, health }) => job === id && health === 'silent');
  const files: FileAccess =
    link === 'ended'
      ? { from: 'nowhere' }
      : { from: 'server', download: (name) => server.download(id, name) };
  const cancel = () => {
    setFailure('');
    server.cancel(id).catch(({ message }: Error) => setFailure(`Not cancelled. ${message}`));
  };
  return (
    <>
      <Heading
        title={status.name || id}
        badge={<StatusBadge word={wordFor(status)} />}
        actions={!status.ended && <CancelButton status={status} onCancel={cancel} />}
      >
        Job {id} · submitted {moment(status.submitted)}
      </Heading>
      {failure && <Callout tone="bad">{failure}</Callout>}
      {status.error && <Callout tone="bad">{status.error.message}</Callout>}
      {status.detail && <Callout tone="plain">{withLocalTimes(status.detail)}</Callout>}
      {status.state === 'cancelled' && (
        <Callout tone="plain">The job was cancelled before it had a result.</Callout>
      )}
      {status.state === 'finished' && !result && (
        <Callout tone="bad">The coordinator cannot read this job’s result.</Callout>
      )}
      {silent.length > 0 && (
        <Callout tone="warn">
          Waiting for {silent.map(({ name, detail }) => `${name}, silent ${detail}`).join('; ')}.
        </Callout>
      )}
      <JobBody {...detail} files={files} held={silent.length > 0} />
    </>
  );
}

/** It asks first, since a cancelled job cannot be resumed. */
function CancelButton({ status, onCancel }: { status: JobStatus; onCancel: () => void }) {
  const [asking, setAsking] = useState(false);
  const confirm = () => {
    setAsking(false);
    onCancel();
  };
  // The first button stays the same element, and so keeps the keyboard's focus.
  return (
    <>
      {asking && status.phase === 'solving' && (
        <span class="quiet">Stop at the best point so far?</span>
      )}
      <button onClick={() => setAsking(!asking)}>{asking ? 'No, go on' : 'Cancel job'}</button>
      {asking && (
        <button class="danger" onClick={confirm}>
          Yes, cancel
        </button>
      )}
    </>
  );
}
