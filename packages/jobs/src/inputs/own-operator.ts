import type { Communicator } from '@proxfleet/collectives';
import { IndexMap, ProxfleetError, type Axis } from '@proxfleet/core';
import type { Operator, Sharding } from '@proxfleet/operators';

/** The default export of a module that a job names by URL. With a block method it can use threads. */
export interface DivisibleOperator extends Operator {
  /** The operator of rows `from` up to `to`. */
  rowBlock?(from: number, to: number): Operator;
  columnBlock?(from: number, to: number): Operator;
}

/** A caller's operator: the object itself, or the address of its module. */
export type OwnOperator = DivisibleOperator | string;

export async function openOperator(own: OwnOperator): Promise<DivisibleOperator> {
  const place = typeof own === 'string' ? `The default export of ${own}` : 'The operator';
  let found: Partial<DivisibleOperator> | undefined;
  try {
    found = typeof own === 'string' ? ((await import(own)) as { default?: Operator }).default : own;
  } catch (cause) {
    throw new ProxfleetError(
      'input',
      `${place} cannot be loaded: ${ProxfleetError.from(cause).message}`,
      { cause },
    );
  }
  const sized = Number.isInteger(found?.rows) && Number.isInteger(found?.columns);
  if (sized && typeof found?.apply === 'function' && typeof found.applyAdjoint === 'function')
    return found as DivisibleOperator;
  throw new ProxfleetError('input', `${place} must have rows, columns, apply and applyAdjoint.`);
}

export function divisibleBy(operator: DivisibleOperator): Axis[] {
  return [
    ...(operator.rowBlock ? ['rows' as const] : []),
    ...(operator.columnBlock ? ['columns' as const] : []),
  ];
}

/** This rank's even share. */
export function blockOf(
  operator: DivisibleOperator,
  axis: Axis,
  comm: Communicator,
): { local: Operator; sharding: Sharding } {
  const size = operator[axis];
  const [from, to] = [comm.rank, comm.rank + 1].map((rank) =>
    Math.floor((size * rank) / comm.size),
  );
  const block =
    comm.size === 1
      ? operator
      : axis === 'rows'
        ? operator.rowBlock?.(from, to)
        : operator.columnBlock?.(from, to);
  if (!block) throw new ProxfleetError('input', `The operator gave no block of ${axis}.`);
  return { local: block, sharding: { comm, axis, shard: new IndexMap(size, [[from, to]]) } };
}
