import { readFile } from 'node:fs/promises';
import { ProxfleetError } from '@proxfleet/core';
import { faultsOf, submissionOf } from '../dashboard/draft.js';
import type { ShownJob, Source } from '../dashboard/source.js';
import type { Draft, Receipt } from '../dashboard/updates.js';
import { decodeResult } from '../wire/stored-result.js';
import { admit } from './admission.js';
import type { Entry } from './entry.js';
import type { Metrics } from './metrics.js';
import type { Queue } from './queue.js';
import type { StateFolder } from './state-folder.js';

/** A coordinator, as its dashboard sees it. */
export function queueSource(
  queue: Queue,
  state: StateFolder,
  metrics: Metrics,
  tokenFile?: string,
): Source {
  const shown = (entry: Entry): ShownJob => ({
    status: entry.status,
    latest: () => entry.journal.recorder.latest,
    history: () => entry.journal.history,
    bytesSent: () => entry.run?.bytesSent,
    async result() {
      const result = decodeResult(await readFile(state.pathOf(entry.id, 'result')));
      return { ...result, history: entry.journal.history };
    },
    cancel: () => queue.cancel(entry),
  });

  async function stage(chunks: AsyncIterable<Uint8Array>): Promise<string> {
    const { hash, size } = await state.stage(chunks);
    metrics.totals.stagedBytes += size;
    return hash;
  }

  async function submit(draft: Draft): Promise<Receipt> {
    try {
      const answer = await admit(await submissionOf(draft), queue, state);
      if (answer.type === 'status') return { id: answer.status.id };
      return { faults: [{ message: 'The data files are no longer here. Submit the job again.' }] };
    } catch (thrown) {
      return { faults: faultsOf(ProxfleetError.from(thrown), draft.text) };
    }
  }

  return {
    host: { local: false, tokenFile },
    nodes: () => [...queue.members.map((member) => member.view), ...queue.departures.views],
    jobs: () => [...queue.entries.values()].map(shown),
    find(id) {
      const entry = queue.entries.get(id);
      return entry && shown(entry);
    },
    desk: { stage, submit },
  };
}
