import type { Communicator } from '@proxfleet/collectives/internal';
import type { Run } from '@proxfleet/core/internal';
import type { Iteration, State } from '../driver/iteration.js';
import { chooseMriMethod } from './choice.js';
import { joined } from './coils.js';
import type { MriData } from './data.js';
import { Lockstep } from './lockstep.js';
import { Volume } from './volume.js';

export interface MriRequest {
  method: string;
  options: Record<string, unknown>;
  /** This rank's slices, or its coils if there is one slice. */
  run: Run;
  saved?: State;
}

/** The images are whole, by slice and pixel. */
export interface MriAnswer {
  image: Float64Array;
  complex: boolean;
  zeroFilled: Float64Array;
  details: { lambda?: number; noise?: number; misfit?: number };
  /** Those of all inner solves, where the method counts them. */
  innerSteps?: number;
}

/** Collective, as is `conclude`, which takes this rank's part of the final point. */
export function beginMri(
  comm: Communicator,
  data: MriData,
  request: MriRequest,
): { iteration: Iteration; conclude(x: Float64Array): MriAnswer } {
  const { method, options } = chooseMriMethod(data, request.method, request.options);
  const volume = new Volume(comm, data, request.run);
  const plan = method.begin(volume, options);
  const iteration = new Lockstep(volume, plan, request.saved);
  return {
    iteration,
    conclude(x) {
      const { misfit, innerSteps } = iteration.report(x);
      return {
        image: volume.whole(x),
        complex: method.unknown === 'image',
        zeroFilled: volume.whole(joined(volume.slices.map((slice) => slice.zeroFilled))),
        details: { ...plan.details, misfit },
        innerSteps,
      };
    },
  };
}
