import type { Operator } from '@proxfleet/operators';

/** Whether a term or a constraint acts on x itself. */
export function isDirect({ operator }: { operator: Operator }): boolean {
  return operator.structure?.type === 'identity';
}
