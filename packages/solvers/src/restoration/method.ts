import type { z } from 'zod';
import type { Iteration, State } from '../driver/iteration.js';
import type { MethodListing } from '../method.js';
import type { ImageLoss, ImagePenalty, RestorationProblem } from './problem.js';

/** What a job fixes before a method is chosen. */
export interface RestorationTraits {
  blurred: boolean;
  positive: boolean;
  /** The job gives a first point. */
  started: boolean;
  /** The losses and penalties that would do, the best first. */
  losses: readonly ImageLoss[];
  penalties: readonly ImagePenalty[];
}

export interface RestorationMethod<Schema extends z.ZodObject = z.ZodObject> extends MethodListing {
  options: Schema;
  losses: readonly ImageLoss[];
  penalties: readonly ImagePenalty[];
  /** How many arrays the size of the image it keeps, roughly. */
  images: number;
  /** Any other reason why it cannot solve such a problem, to follow its id in a sentence. */
  refuses(traits: RestorationTraits): string | undefined;
  begin(
    problem: RestorationProblem,
    beginning: { options: z.output<Schema>; start?: Float64Array; saved?: State },
  ): Iteration;
}
