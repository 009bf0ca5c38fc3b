// Loaded into a measured process, to report its peak resident memory as it ends.
import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

if (isMainThread)
  process.on('exit', () => writeSync(2, `\npeak ${1024 * process.resourceUsage().maxRSS}\n`));
