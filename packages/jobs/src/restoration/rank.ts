import { broadcast, type Communicator } from '@proxfleet/collectives/internal';
import type { Run } from '@proxfleet/core/internal';
import { Strips } from '@proxfleet/operators/internal';
import {
  beginRestoration,
  RestorationProblem,
  type RestorationModel,
} from '@proxfleet/solvers/internal';
import type { RankRun, RankSettings } from '../kind.js';
import { fromLines } from './frame.js';
import type { DamagedImage } from './image-input.js';
import { picturesOf } from './pictures.js';

/** What the ranks of a node get for a restoration job. Images are whole, in shared memory. */
export interface RestorationInput {
  kind: 'restoration';
  method: string;
  options: Record<string, unknown>;
  model: RestorationModel;
  image: DamagedImage;
  start?: Float64Array;
  /** The node's rows. */
  run: Run;
}

export function beginRestorationRank(
  comm: Communicator,
  { method, options, model, image, start, run: [from, to] }: RestorationInput,
  { saved }: RankSettings,
): Promise<RankRun> {
  const { frame } = image;
  const cut = (rank: number) => from + Math.floor(((to - from) * rank) / comm.node.size);
  const strips = new Strips(comm, frame, [cut(comm.node.rank), cut(comm.node.rank + 1)]);
  // Nodes made their estimates before they agreed on a kernel level, so the last digits may differ.
  const estimates = Float64Array.of(model.lambda, model.knee ?? 0);
  broadcast(comm, estimates, 0);
  const [lambda, knee] = estimates;
  const problem = new RestorationProblem(
    { ...model, lambda, knee },
    strips,
    strips.own(image.values),
  );
  return Promise.resolve({
    iteration: beginRestoration(method, problem, {
      options,
      start: start && strips.own(start),
      saved,
    }),
    conclude(x) {
      const lines = strips.gather(x);
      const values = lines ? fromLines(frame, lines, image.alpha) : new Float64Array(0);
      return {
        x: { length: values.length, values },
        shape: [...frame.shape],
        complex: false,
        details: {},
        pictures: lines && picturesOf(image, lines),
      };
    },
  });
}
