import * as z from 'zod';
import { SpectralAdmm } from '../admm/engine.js';
import type { RestorationMethod } from '../method.js';
import { IMAGE_LOSSES, IMAGE_PENALTIES } from '../problem.js';

const options = z.object({});

export const spectralAdmm: RestorationMethod<typeof options> = {
  id: 'spectral-admm',
  kinds: ['restoration'],
  summary: 'ADMM whose linear step is a cosine or Fourier transform, for any blur and any noise.',
  paper: 'The preconditioned primal-dual form of Pock and Chambolle (2011), over-relaxed',
  partitions: { strips: 'four exchanges of halos, and one allgather of the image' },
  serial: 'Each node repeats the transforms down the columns; its threads share them.',
  tolerance: 1e-3,
  options,
  losses: IMAGE_LOSSES,
  penalties: IMAGE_PENALTIES,
  images: 24,
  refuses: () => undefined,
  begin: (problem, { start, saved }) => new SpectralAdmm(problem, start, saved),
};
