import { isLoopback } from '../wire/endpoint.js';
import { MOST_NODES } from '../wire/protocol.js';
import type { Entry } from './entry.js';
import type { Member } from './member.js';

/**
 * Those of `members` that the job would run on, in node order: no more than `most`, none that
 * is unfit, and no two that failed to reach each other.
 */
export function company(entry: Entry, members: readonly Member[], most = MOST_NODES): Member[] {
  const fit = members.filter((member) => !entry.unfit.has(member));
  const breaks = (member: Member, others: Member[]) =>
    entry.apart.filter(
      ([a, b]) => (a === member && others.includes(b)) || (b === member && others.includes(a)),
    ).length;
  const chosen: Member[] = [];
  // The worker with most broken links is the likeliest to be the one that is cut off.
  for (const member of fit.toSorted((a, b) => breaks(a, fit) - breaks(b, fit))) {
    if (chosen.length < most && breaks(member, chosen) === 0) chosen.push(member);
  }
  // A node calls those before it, so one that listens only on loopback must come last.
  const hidden = (member: Member) => Number(isLoopback(member.hello.address.host));
  return chosen.sort((a, b) => hidden(a) - hidden(b));
}
