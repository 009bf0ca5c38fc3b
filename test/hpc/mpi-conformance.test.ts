import { hasMpi, MPIRUN } from '../../tools/cluster/mpirun.js';
import { startNodeGroup } from '../../tools/cluster/node-group.js';
import { conformanceOf, scenarios } from '../collectives/conformance.js';
import { need } from '../support/requirements.js';

for (const [library, threads] of [
  ['Open MPI', [1, 2, 1]],
  ['MPICH', [1, 1, 2]],
]) {
  const present = hasMpi(library);
  let group;
  conformanceOf(library, threads, {
    check: (context) => need(context, present, MPIRUN[library][0]),
    attempt: async (task) =>
      (await (group ??= startNodeGroup(library, threads, scenarios))).attempt(task),
    close: async () => (await group)?.close(),
  });
}
