// fill-cache.cjs NAME [ARGUMENT…] writes a program's code cache. With arguments, it adds what a run
// with those compiles. Without, it compiles every function, so that no solve stops to do so.
const { writeFileSync } = require('node:fs');
const { setFlagsFromString } = require('node:v8');
const { compile, run } = require('../../dist/script.cjs');

const [name] = process.argv.splice(2, 1);
const rehearsing = process.argv.length > 2;
if (!rehearsing) setFlagsFromString('--no-lazy');
const program = compile(name);
// A cache serves only under the flags that were set when it was written.
if (!rehearsing) setFlagsFromString('--lazy');
process.on('exit', () => writeFileSync(program.cache, program.script.createCachedData()));
if (rehearsing) run(program);
