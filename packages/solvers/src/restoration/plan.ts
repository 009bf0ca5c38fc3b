import type { BlurKernel, ImageBoundary } from '@proxfleet/operators';
import { chooseRestoration } from './choice.js';
import type { RestorationMethod } from './method.js';
import { spectralAdmm } from './methods/spectral-admm.js';
import { IMAGE_PENALTIES, type ImagePenalty, type RestorationModel } from './problem.js';
import { hasImpulses, surveyImage } from './survey/survey.js';
import type { WholeImage } from './survey/tiles.js';
import { chooseWeight } from './survey/weight.js';

/** The losses that suit each noise, the best first. */
const LOSSES = { gaussian: ['squared-l2'], impulse: ['l1'], mixed: ['huber', 'l1'] } as const;

/** Past this many times the image's coarse detail, λ flattens wide regions, which local steps fill slowly. */
const HEAVY = 0.6;

export interface RestorationRequest {
  method: string;
  kernel?: BlurKernel;
  boundary: ImageBoundary;
  noise?: keyof typeof LOSSES;
  penalty?: ImagePenalty;
  lambda?: number;
  positive: boolean;
  /** A first point is given. */
  started: boolean;
}

export interface RestorationPlan {
  method: RestorationMethod;
  model: RestorationModel;
  /** The estimated standard deviation of the Gaussian noise. */
  deviation: number;
  /** Lines for the user on what was estimated and chosen. */
  notes: string[];
}

/** Settles whatever a request leaves open. A bad pairing with a method fails here. */
export function planRestoration(image: WholeImage, request: RestorationRequest): RestorationPlan {
  const { kernel, boundary, positive, started } = request;
  // A given λ was meant for some loss, so then the image does not get to choose another.
  const noise =
    request.noise ?? (request.lambda === undefined && hasImpulses(image) ? 'mixed' : 'gaussian');
  const losses = [...LOSSES[noise], ...(request.noise ? [] : Object.values(LOSSES).flat())];
  const penalties = request.penalty ? [request.penalty] : IMAGE_PENALTIES;
  const traits = { blurred: kernel !== undefined, positive, started, losses, penalties };
  const { method, loss, penalty } = chooseRestoration(traits, request.method);

  const survey = surveyImage(image, loss !== 'squared-l2');
  const { deviation, impulses, coarse } = survey;
  const lambda = request.lambda ?? chooseWeight(survey, { kernel, loss, penalty }, image.channels);
  const knee = loss === 'huber' ? deviation : undefined;
  const found =
    `noise of deviation ${Number(deviation.toPrecision(3))}` +
    (loss === 'squared-l2' ? '' : `, and impulses on ${Math.round(100 * impulses)}% of the pixels`);
  return {
    method: request.method === 'auto' && lambda > HEAVY * coarse ? spectralAdmm : method,
    model: { kernel, boundary, loss, knee, penalty, lambda, positive },
    deviation,
    notes: [`Estimated ${found}. The loss is ${loss}, and the penalty ${penalty}.`],
  };
}
