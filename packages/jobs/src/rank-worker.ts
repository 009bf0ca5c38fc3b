import { rankTask } from '@proxfleet/collectives/internal';
import { runRank } from './run/rank-run.js';

export default rankTask(runRank);
