import { ProxfleetError, suggestion } from '@proxfleet/core/internal';
import type { z } from 'zod';

/** What the command, the docs and the dashboard say about a method. */
export interface MethodFacts {
  id: string;
  /** The job kinds that it solves. */
  kinds: readonly string[];
  summary: string;
  paper: string;
  /** For each way to partition the problem, what one step sends. */
  partitions: Readonly<Record<string, string>>;
  /** The work that more ranks do not speed up. */
  serial: string;
  /** The default of `tol`. */
  tolerance: number;
}

export interface MethodListing extends MethodFacts {
  options: z.ZodObject;
}

/** Checks a user's options against the method's schema, and fills in the defaults. */
export function parseOptions<Schema extends z.ZodObject>(
  method: { id: string; options: Schema },
  given: Record<string, unknown> = {},
): z.output<Schema> {
  const known = Object.keys(method.options.shape);
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    const choices = known.length > 0 ? `Its options are ${known.join(', ')}.` : 'It has none.';
    const message = `${method.id} has no option "${unknown}".${suggestion(unknown, known)} ${choices}`;
    throw new ProxfleetError('input', message);
  }
  const parsed = method.options.safeParse(given);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new ProxfleetError('input', `Option ${path.join('.')} of ${method.id}: ${message}.`);
}

/** The method named, or for `auto` the first that does not refuse; or an error that names those. */
export function chooseMethod<Method extends MethodListing>(
  kind: string,
  methods: readonly Method[],
  refusal: (method: Method) => string | undefined,
  id: string,
): Method {
  const able = methods.filter((method) => !refusal(method));
  const chosen = id === 'auto' ? able[0] : able.find((method) => method.id === id);
  if (chosen) return chosen;
  const ids = (list: readonly Method[]) => list.map((method) => method.id);
  const named = methods.find((method) => method.id === id);
  const distinct = methods.filter(
    (method, k) => methods.findIndex((other) => refusal(other) === refusal(method)) === k,
  );
  const reasons = distinct.map((method) => `${method.id} ${refusal(method)}`);
  const advice =
    able.length > 0
      ? `These solve this problem: ${ids(able).join(', ')}.`
      : `No method solves this problem: ${reasons.join('; ')}.`;
  const cause = named
    ? `${id} ${refusal(named)}. `
    : `There is no ${kind} method "${id}".${suggestion(id, ids(methods))} `;
  throw new ProxfleetError('input', id === 'auto' ? advice : cause + advice);
}
