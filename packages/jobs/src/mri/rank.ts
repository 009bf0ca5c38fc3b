import type { Communicator } from '@proxfleet/collectives/internal';
import type { Run } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { placesOf, stridesOf } from '@proxfleet/operators/internal';
import { beginMri, type MriData } from '@proxfleet/solvers/internal';
import type { RankRun, RankSettings } from '../kind.js';
import { readoutFirst } from './coil-array.js';
import { magnitudePicture } from './picture.js';
import type { Presentation } from './read.js';

/** What the ranks of a node get for an MRI job. */
export interface MriInput {
  kind: 'mri';
  method: string;
  options: Record<string, unknown>;
  data: MriData;
  presentation: Presentation;
  /** The node's slices, or its coils if there is one slice. */
  run: Run;
}

/** An image that is held slice by slice, with its axes in the job's order. */
function inJobOrder(image: Float64Array, { shape, readout }: Presentation): Float64Array {
  if (!readout) return image;
  const places = placesOf(readoutFirst(shape, readout), readoutFirst(stridesOf(shape), readout));
  const width = image.length / places.length;
  const out = new Float64Array(image.length);
  for (let k = 0; k < places.length; k++)
    for (let part = 0; part < width; part++)
      out[width * places[k] + part] = image[width * k + part];
  return out;
}

function moduli(image: Float64Array): Float64Array {
  const power = new Float64Array(image.length / 2);
  kernels.imagePower(image, power);
  for (let k = 0; k < power.length; k++) power[k] = Math.sqrt(power[k]);
  return power;
}

export function beginMriRank(
  comm: Communicator,
  { method, options, data, presentation, run: [from, to] }: MriInput,
  { saved }: RankSettings,
): Promise<RankRun> {
  const cut = (rank: number) => from + Math.floor(((to - from) * rank) / comm.node.size);
  const run = [cut(comm.node.rank), cut(comm.node.rank + 1)] as const;
  const reconstruction = beginMri(comm, data, { method, options, run, saved });
  const { shape, gain } = presentation;
  return Promise.resolve({
    iteration: reconstruction.iteration,
    conclude(point) {
      const { image, complex, zeroFilled, details, innerSteps } = reconstruction.conclude(point);
      const values = inJobOrder(image, presentation);
      kernels.combine(1 / gain, values, 0, values, values);
      const answer = { x: { length: values.length, values }, shape, complex, details };
      if (comm.rank > 0) return answer;
      return {
        ...answer,
        notes: innerSteps ? [`The linear solves took ${innerSteps} CG steps in all.`] : [],
        pictures: {
          image: magnitudePicture(complex ? moduli(values) : values, shape),
          input: magnitudePicture(inJobOrder(zeroFilled, presentation), shape),
        },
      };
    },
  });
}
