export { MAX_FACTORED } from '../routines/row-operator.js';
export { choosePursuitMethod } from './choice.js';
export { pursuitPenaltySchema } from './penalty.js';
export { beginPursuit } from './pursuit-run.js';
