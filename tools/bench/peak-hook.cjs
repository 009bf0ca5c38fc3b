// Loaded into a measured process, to report its peak resident memory as it ends. It is CommonJS, as
// a module would add the start of Node's module loader to the command's time.
const { writeSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

if (isMainThread)
  process.on('exit', () => writeSync(2, `\npeak ${1024 * process.resourceUsage().maxRSS}\n`));
