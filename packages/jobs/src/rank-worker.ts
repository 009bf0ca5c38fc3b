import { rankTask } from '@proxfleet/collectives';
import { runRank } from './run/rank-run.js';

export default rankTask(runRank);
