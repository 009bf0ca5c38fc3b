import { distance } from 'fastest-levenshtein';

/** ` Did you mean "x"?` for the known name nearest to a mistyped one, or nothing if none is near. */
export function suggestion(typed: string, known: Iterable<string>): string {
  const wanted = typed.toLowerCase();
  let best: string | undefined;
  let least = Math.max(2, Math.ceil(wanted.length / 2)) + 1;
  for (const name of known) {
    const candidate = name.toLowerCase();
    const related = candidate.startsWith(wanted) || wanted.startsWith(candidate);
    const cost = Math.min(distance(wanted, candidate), related ? 2 : Infinity);
    if (cost < least) [best, least] = [name, cost];
  }
  return best === undefined ? '' : ` Did you mean ${JSON.stringify(best)}?`;
}
