import type { Communicator } from '@proxfleet/collectives/internal';
import { IndexMap, ProxfleetError, type Axis } from '@proxfleet/core/internal';
import { block, type Operator, type Sharding } from '@proxfleet/operators/internal';

/** A caller's code: the object itself, or the address of the module that exports it. */
export type Own<T> = T | string;

/** Loads a caller's code and checks that it has the members that it needs. */
export async function openOwn<T extends object>(
  own: Own<T>,
  noun: string,
  members: readonly (keyof T & string)[],
): Promise<T> {
  const place = typeof own === 'string' ? `The default export of ${own}` : `The ${noun}`;
  let found: T | undefined;
  try {
    found = typeof own === 'string' ? ((await import(own)) as { default?: T }).default : own;
  } catch (cause) {
    throw new ProxfleetError(
      'input',
      `${place} cannot be loaded: ${ProxfleetError.from(cause).message}`,
      { cause },
    );
  }
  const has = (member: keyof T) =>
    member === 'rows' || member === 'columns'
      ? Number.isInteger(found?.[member])
      : typeof found?.[member] === 'function';
  if (found && members.every(has)) return found;
  const list = members.join(', ').replace(/, (\w+)$/, ' and $1');
  throw new ProxfleetError('input', `${place} must have ${list}.`);
}

export function divisibleBy(operator: Operator): Axis[] {
  return [
    ...(operator.rowBlock ? ['rows' as const] : []),
    ...(operator.columnBlock ? ['columns' as const] : []),
  ];
}

/** This rank's even share. Where the operator does not divide so, each rank repeats its products. */
export function blockOf(
  operator: Operator,
  axis: Axis,
  comm: Communicator,
): { local: Operator; sharding: Sharding } {
  const size = operator[axis];
  const [from, to] = [comm.rank, comm.rank + 1].map((rank) =>
    Math.floor((size * rank) / comm.size),
  );
  const local = comm.size === 1 ? operator : block(operator, axis, from, to);
  return { local, sharding: { comm, axis, shard: new IndexMap(size, [[from, to]]) } };
}
