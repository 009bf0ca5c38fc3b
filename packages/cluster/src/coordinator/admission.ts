import { ProxfleetError } from '@proxfleet/core';
import { companions } from '../files/data-root.js';
import { portableJob } from '../portable-job.js';
import type { Answer, Submission } from '../wire/client-messages.js';
import type { Queue } from './queue.js';
import type { StateFolder } from './state-folder.js';

/**
 * Queues a job, unless the client must first send files. A file stays where it is only when enough
 * workers are here for the job and all of them can read it.
 */
export async function admit(
  submission: Submission,
  queue: Queue,
  state: StateFolder,
): Promise<Answer> {
  const { job, paths } = portableJob(submission.job);
  const hashes = new Map(submission.files.map(({ path, hash }) => [path, hash]));
  const files = paths.map((path) => ({ path, hash: hashes.get(path) }));

  const unstaged = companions(files).filter(
    (group) => !group.every(({ hash }) => state.isStaged(hash)),
  );
  const asked = unstaged.flat().map(({ path }) => path);
  const views = await Promise.all(
    asked.length > 0 ? queue.members.map((member) => member.probe(asked)) : [],
  );
  const enough = views.length >= (submission.nodes ?? 1);

  const wanted = new Set<string>();
  for (const group of unstaged) {
    if (enough && views.every((view) => group.every(({ path }) => view?.includes(path)))) continue;
    for (const { path, hash } of group) {
      if (hash && !state.isStaged(hash)) wanted.add(hash);
      if (!hash && views.length > 0 && views.every((view) => view && !view.includes(path))) {
        const message = `Cannot read ${path}: it is no readable file here, nor under any worker's data root.`;
        throw new ProxfleetError('input', message);
      }
    }
  }
  const known = queue.entries.get(submission.id);
  if (!known && wanted.size > 0) return { type: 'upload', hashes: [...wanted] };
  return { type: 'status', status: (known ?? queue.add({ ...submission, job, files })).status };
}
