import { inProcessLinks } from '@proxfleet/collectives/internal';
import { conformance } from './conformance.js';

for (const threads of [1, 2, 5]) conformance('shared memory', [threads], () => ({ links: [] }));

for (const threads of [
  [1, 1],
  [2, 1, 3],
  [1, 1, 1, 1, 2],
]) {
  conformance('simulated nodes', threads, (nodes) => ({ links: inProcessLinks(nodes) }));
}
