import type { Report } from '@proxfleet/jobs/internal';
import { JobBody } from './job/job-body.js';
import { StatusBadge } from './job/status.js';
import { Frame, Heading } from './parts/frame.js';
import { titled } from './wording.js';

export function ReportPage({ report: { result, history } }: { report: Report }) {
  const { kind, method, status } = result.summary;
  const name = kind === 'mri' ? 'MRI' : titled(kind);
  return (
    <Frame>
      <Heading title={`${name} report`} badge={<StatusBadge word={status} />}>
        Method: {method}
      </Heading>
      <JobBody result={result} history={history} files={{ from: 'folder' }} />
    </Frame>
  );
}
