export { MAX_FACTORED } from '../routines/row-operator.js';
export { choosePursuitMethod } from './choice.js';
export { pursuitPenaltySchema, type PursuitPenalty } from './penalty.js';
export { beginPursuit, type PursuitAnswer } from './pursuit-run.js';
