export { beginRestoration } from './choice.js';
export { planRestoration } from './plan.js';
export { IMAGE_PENALTIES, RestorationProblem, type RestorationModel } from './problem.js';
export { extremes } from './survey/tiles.js';
