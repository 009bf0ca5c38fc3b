/**
 * Least absolute deviation, ‖Hf − g‖₁ + λ‖Rf‖₁, and least mixed norm, ½‖Hf − g‖² + λ‖Rf‖₁, by the
 * interior point method of Fu, Ng, Nikolova and Barlow (2006). The paper's second problem has no ½,
 * so its α is 2λ. It only says to widen the preconditioner gradually; here a slow solve widens it.
 */
import * as z from 'zod';
import { InteriorPointMethod } from '../interior/engine.js';
import { imageProgram } from '../interior/image-program.js';
import type { RestorationMethod } from '../method.js';
import type { ImageLoss } from '../problem.js';

const options = z.object({
  order: z
    .int()
    .min(0)
    .max(4)
    .optional()
    .describe("How many pixels the preconditioner reaches; 0 is Jacobi's. Default: as needed."),
});

function method(id: string, loss: ImageLoss, summary: string): RestorationMethod<typeof options> {
  return {
    id,
    kinds: ['restoration'],
    summary,
    paper: 'Fu, Ng, Nikolova and Barlow (2006)',
    partitions: {
      strips: 'five exchanges of halos and three small allreduces for each conjugate gradient step',
    },
    serial: "The preconditioner's rows for a strip's halos.",
    tolerance: 1e-3,
    options,
    losses: [loss],
    penalties: ['anisotropic-tv'],
    images: 200,
    refuses: ({ started }) =>
      started ? 'starts in the interior, so it takes no start' : undefined,
    begin: (problem, { options, saved }) =>
      new InteriorPointMethod(imageProgram(problem), options.order, saved),
  };
}

export const ladIpm = method(
  'lad-ipm',
  'l1',
  'Interior points for blur with impulse or mixed noise; a few dozen costly steps.',
);

export const lmnIpm = method(
  'lmn-ipm',
  'squared-l2',
  'Interior points for blur with Gaussian noise; a few dozen costly steps.',
);
