import type { BlurKernel, ImageBoundary } from '@proxfleet/operators/internal';
import { chooseRestoration } from './choice.js';
import type { RestorationMethod } from './method.js';
import { spectralAdmm } from './methods/spectral-admm.js';
import { IMAGE_PENALTIES, type ImagePenalty, type RestorationModel } from './problem.js';
import { stopBandDeviation } from './survey/stop-band.js';
import { hasImpulses, surveyImage } from './survey/survey.js';
import type { WholeImage } from './survey/tiles.js';
import { chooseWeight } from './survey/weight.js';

/** The losses that suit each noise, the best first. */
const LOSSES = { gaussian: ['squared-l2'], impulse: ['l1'], mixed: ['huber', 'l1'] } as const;

/** Past this many times the image's coarse detail, λ flattens wide regions, which local steps fill slowly. */
const HEAVY = 0.6;
/** An error this many times the noise shows that the stated blur is not quite the image's. */
const MISFIT = 1.5;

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
  const found =
    `noise of deviation ${deviation.toPrecision(3)}` +
    (loss === 'squared-l2' ? '' : `, and impulses on ${Math.round(100 * impulses)}% of the pixels`);
  const notes = [`Estimated ${found}. The loss is ${loss}, and the penalty ${penalty}.`];

  if (kernel && loss === 'squared-l2' && request.lambda === undefined) {
    survey.deviation = Math.max(deviation, stopBandDeviation(image, kernel, boundary, coarse));
    if (survey.deviation > MISFIT * deviation) {
      const advice = 'λ allows for that; another kernel or boundary may give a sharper result';
      notes.push(`The image has detail that this blur would have removed. ${advice}.`);
    }
  }
  const lambda = request.lambda ?? chooseWeight(survey, { kernel, loss, penalty }, image.channels);
  const knee = loss === 'huber' ? deviation : undefined;
  return {
    method: request.method === 'auto' && lambda > HEAVY * coarse ? spectralAdmm : method,
    model: { kernel, boundary, loss, knee, penalty, lambda, positive },
    deviation,
    notes,
  };
}
