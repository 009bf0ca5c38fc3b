import type { Axis } from '@proxfleet/core/internal';
import { workOf } from '@proxfleet/operators/internal';
import type { Layout } from '../kind.js';
import type { LinearSystem } from './linear-system.js';
import { divisibleBy } from './own-operator.js';

/** How a system's matrix divides: as it must, else as the job asks, else as the method prefers. */
export function layoutOf(
  { design, shape }: LinearSystem,
  preferred: { axis: Axis; reason: string },
  asked?: Axis,
  needsColumns = false,
): Layout & { partition: Axis } {
  const possible: Axis[] = 'recipe' in design ? divisibleBy(design.operator) : ['rows', 'columns'];
  const forced = possible.length === 1 && {
    axis: possible[0],
    reason: 'the operator divides no other way',
  };
  const repeated = possible.length === 0 && {
    axis: asked ?? preferred.axis,
    reason: 'the operator does not divide, so ranks repeat it',
  };
  const { axis, reason } =
    forced || repeated || (asked ? { axis: asked, reason: 'the job asks for it' } : preferred);
  const other = shape[axis === 'rows' ? 'columns' : 'rows'];
  // A method keeps some ten vectors of each side.
  const vectors = 80 * (shape.complex ? 2 : 1);
  const common = { partition: axis, reason, extent: shape[axis], interleave: axis === 'columns' };
  if ('recipe' in design) {
    const { inCaller } = design.shelf;
    const remedy = 'an operator object runs in its own thread; give the URL of its module';
    return {
      ...common,
      weights: () => Promise.resolve(undefined),
      // Work that each rank repeats is no reason to start another.
      work: repeated ? 0 : workOf(design.operator),
      bytes: {
        sharded: vectors * shape[axis],
        node: design.shelf.bytes,
        rank: vectors * other + (repeated ? (vectors / 2) * shape[axis] : 0),
      },
      indivisible: inCaller ? remedy : undefined,
      inCaller,
    };
  }
  const { facts } = design.source;
  const sparse = facts.layout.startsWith('cs');
  const stored = facts.entries * (facts.precision * (facts.complex ? 2 : 1) + (sparse ? 4 : 0));
  const copies = facts.complex || (needsColumns && facts.layout === 'csr') ? 2 : 1;
  const shared = needsColumns && axis === 'columns';
  return {
    ...common,
    weights: () => design.source.counts(axis),
    work: facts.entries,
    bytes: {
      sharded: copies * stored + vectors * shape[axis],
      node: 16 * facts.rows + (shared ? 32 * other : 0),
      rank: shared ? 0 : vectors * other,
    },
  };
}
