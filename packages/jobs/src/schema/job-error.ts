import { ProxfleetError, suggestion } from '@proxfleet/core/internal';
import type { z } from 'zod';

type Path = readonly PropertyKey[];
type Issue = z.core.$ZodIssue;

/** Names the place of a field for a user. `name` is its dotted name in the job. */
export type Locator = (path: Path, name: string) => string;

/** The part of JSON Schema that says which keys an object may have. */
interface Shape {
  properties?: Record<string, Shape>;
  items?: Shape;
  anyOf?: Shape[];
  oneOf?: Shape[];
  const?: unknown;
  $ref?: string;
  $defs?: Record<string, Shape>;
}

/** Turns the schema's complaints into one message with the place and the cause of each. */
export function jobError(
  error: z.ZodError,
  job: unknown,
  schema: Shape,
  locate: Locator = (_, name) => name,
): ProxfleetError {
  // A mistyped key comes first, being the likely cause of a missing one.
  const issues = error.issues
    .map(innermost)
    .sort((a, b) => Number(isUnknownKey(b)) - Number(isUnknownKey(a)));
  const lines = issues.slice(0, 5).map((issue) => {
    const path = isUnknownKey(issue) ? [...issue.path, issue.keys[0]] : issue.path;
    return `${locate(path, nameOf(path))}: ${causeOf(issue, job, schema)}`;
  });
  if (issues.length > lines.length) lines.push(`… and ${issues.length - lines.length} more.`);
  return new ProxfleetError('input', lines.join('\n'));
}

function isUnknownKey(issue: Issue): issue is z.core.$ZodIssueUnrecognizedKeys {
  return issue.code === 'unrecognized_keys';
}

/**
 * Of a union's branches, follows the one that the value got into, if there is one. A value with a
 * `type` belongs to the first.
 */
function innermost(issue: Issue): Issue {
  if (issue.code !== 'invalid_union') return issue;
  const tagged = fieldOf(issue.input, 'type') !== undefined;
  const inner = issue.errors
    .map((faults) => faults.find(isUnknownKey) ?? faults.at(0))
    .map((first) => first && innermost(first))
    .find((first) => tagged || typeof first?.path[0] === 'number');
  return inner ? { ...inner, path: [...issue.path, ...inner.path] } : issue;
}

function nameOf(path: Path): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return steps.join('').replace(/^\./, '') || 'the job';
}

function causeOf(issue: Issue, job: unknown, schema: Shape): string {
  if (isUnknownKey(issue)) {
    const shapes = shapesAt(issue.path, job, schema);
    const typed = shapes.filter((shape) => shape.properties?.type);
    const known = (typed.length > 0 ? typed : shapes).flatMap((shape) =>
      Object.keys(shape.properties ?? {}),
    );
    return `unknown key.${suggestion(issue.keys[0], known) || ` The keys here are ${known.join(', ')}.`}`;
  }
  const value = issue.path.reduce(fieldOf, job);
  if (issue.code === 'invalid_union' && issue.discriminator) {
    const { discriminator } = issue;
    const choices = shapesAt(issue.path.slice(0, -1), job, schema, false)
      .map((shape) => shape.properties?.[discriminator]?.const)
      .filter((tag) => typeof tag === 'string');
    const hint = typeof value === 'string' ? suggestion(value, choices) : '';
    return `expected one of ${choices.join(', ')}, but found ${quote(value)}.${hint}`;
  }
  if (issue.code === 'custom') return `${issue.message}.`;
  const expected = issue.message
    .replace(/^(Invalid \w+|Too \w+): /, '')
    .replace(/, received .*/, '');
  return value === undefined ? 'it is required.' : `${expected}, but found ${quote(value)}.`;
}

function fieldOf(value: unknown, key: PropertyKey): unknown {
  return typeof value === 'object' && value !== null
    ? (value as Record<PropertyKey, unknown>)[key]
    : undefined;
}

function quote(value: unknown): string {
  if (value === undefined || value === null) return 'nothing';
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return Array.isArray(value)
    ? 'a list'
    : `an ${typeof value === 'object' ? 'object' : 'unusable value'}`;
}

/** The object shapes that the value at `path` may have; if `narrowed`, those that its tags allow. */
function shapesAt(path: Path, value: unknown, schema: Shape, narrowed = true): Shape[] {
  const { $defs } = schema;
  const branches = (shape: Shape): Shape[] => {
    const defined = $defs?.[shape.$ref?.split('/').at(-1) ?? ''];
    return (defined ? [defined] : (shape.anyOf ?? shape.oneOf))?.flatMap(branches) ?? [shape];
  };
  const fits = ({ properties = {} }: Shape) =>
    ['kind', 'type'].every(
      (tag) =>
        properties[tag]?.const === undefined || properties[tag].const === fieldOf(value, tag),
    );
  if (path.length === 0)
    return branches(schema).filter((shape) => shape.properties && (!narrowed || fits(shape)));
  const [key, ...rest] = path;
  return branches(schema)
    .filter(fits)
    .flatMap((shape) => {
      const inner = typeof key === 'number' ? shape.items : shape.properties?.[String(key)];
      return inner ? shapesAt(rest, fieldOf(value, key), { ...inner, $defs }, narrowed) : [];
    });
}
