import { formatBytes } from '@proxfleet/core/internal';
import { SHUT_DOWN } from '../wire/worker-messages.js';
import { company } from './company.js';
import type { Member } from './member.js';
import type { Run } from './run.js';

/** Decides, from what each node of a run reported, whether its job ends or runs again. */
export function conclude(run: Run, members: readonly Member[], maxTries: number): void {
  const { entry, seats } = run;
  const outcome = seats[0].ended?.outcome;
  if (outcome) {
    const peakMemory = seats.map(({ ended }) => ended?.peakMemory ?? 0);
    return entry.end('finished', { outcome, peakMemory });
  }
  if (entry.record.cancelled) return entry.end('cancelled');
  if (run.refusal) return entry.end('failed', { error: run.refusal });
  if (run.oversized) return seekMemory(run, run.oversized, members);
  if (seats.some(({ ended }) => ended?.missing)) return seekFiles(run, members);

  // Any error but `aborted` is the job's own, and would only come again.
  for (const { member, ended } of seats) {
    const error = ended?.error;
    if (!error || error.code === 'aborted') continue;
    const place = error.code === 'environment' ? `On worker ${member.name}: ` : '';
    return entry.end('failed', { error: { ...error, message: place + error.message } });
  }
  const reason = explainLoss(run);
  if (!seats.some(({ lost }) => lost === SHUT_DOWN)) entry.record.losses++;
  if (entry.record.losses < maxTries) return entry.recover(reason);
  const message =
    `Gave up after ${maxTries} tries in a row that got no further. In the last, ${reason} ` +
    'The job may be what ends the workers, for example by using up their memory.';
  entry.end('failed', { error: { code: 'environment', message } });
}

/** Also remembers workers that are alive but cannot reach each other. */
function explainLoss({ entry, seats }: Run): string {
  const lost = seats.filter(({ lost }) => lost !== undefined);
  if (lost.length > 0) {
    return `${lost.map(({ member, lost }) => `worker ${member.name} was lost (${lost})`).join('; ')}.`;
  }
  let reason: string | undefined;
  for (const { member, ended } of seats) {
    const other = seats[ended?.unreachable ?? -1]?.member;
    if (!other) continue;
    entry.apart.push([member, other]);
    reason ??= `workers ${member.name} and ${other.name} could not reach each other. ${ended?.error?.message}`;
  }
  const { member, ended } = seats.find(({ ended }) => ended?.error) ?? seats[0];
  return reason ?? `worker ${member.name} stopped. ${ended?.error?.message ?? ''}`.trim();
}

function seekFiles({ entry, seats }: Run, members: readonly Member[]): void {
  const paths = new Set(seats.flatMap(({ ended }) => ended?.missing ?? []));
  const reasons = seats.flatMap(({ member, ended }) => {
    if (!ended?.missing) return [];
    const reason = `Worker ${member.name} has no ${ended.missing.join(' or ')} under its data root.`;
    entry.unfit.set(member, reason);
    return [reason];
  });
  const wanted = entry.record.files.flatMap(({ path, hash }) =>
    hash && paths.has(path) ? [hash] : [],
  );
  if (wanted.length === 0 && members.every((member) => entry.unfit.has(member))) {
    return entry.end('failed', { error: { code: 'input', message: reasons.join(' ') } });
  }
  entry.requeue({ wanted }, ...reasons);
}

function seekMemory({ entry, seats }: Run, needs: number[], members: readonly Member[]): void {
  const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
  const nodes = seats.map(({ member }, node) => ({
    member,
    has: member.hello.memory,
    needs: needs[node],
  }));
  const small = nodes.filter(({ has, needs }) => needs > has);
  const [all, offered] = [sum(needs), sum(nodes.map(({ has }) => has))];
  const totals =
    nodes.length > 1
      ? ` (${formatBytes(all)} on ${nodes.length} workers that have ${formatBytes(offered)})`
      : '';
  const reason =
    `The job needs about ${formatBytes(small[0].needs)} of memory on worker ` +
    `${small[0].member.name}, which has ${formatBytes(small[0].has)}${totals}.`;

  const asked = entry.record.nodes;
  const usable = company(entry, members).length;
  const spared = offered - sum(small.map(({ has }) => has));
  if (spared >= all && usable - small.length >= entry.least) {
    for (const { member } of small) entry.unfit.set(member, reason);
    return entry.requeue({}, `${reason} It goes to other workers.`);
  }
  if (nodes.length < (asked ?? Infinity) && (entry.isRecovering || nodes.length < usable)) {
    entry.shortage = { least: nodes.length + 1, reason };
    return entry.requeue({});
  }
  const message = `${reason} Use more workers, or workers with more memory.`;
  entry.end('failed', { error: { code: 'input', message } });
}
