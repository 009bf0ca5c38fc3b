// `npm run bench [SUITE[:CASE,…] …]` prints the tables of docs/benchmarks.md. Each file in suites/
// is a suite, whose default export takes the cases asked for (none means all).
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import '../bootstrap.js';

const known = readdirSync(new URL('suites', import.meta.url)).map((file) =>
  file.replace(/\.js$/, ''),
);
const asked = (process.argv.length > 2 ? process.argv.slice(2) : known).map((text) =>
  text.split(':'),
);
const unknown = asked.find(([name]) => !known.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown[0]}". The suites are ${known.join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const [name, cases] of asked) {
  console.log(`\n## ${name}\n`);
  try {
    const { default: suite } = await import(`./suites/${name}.js`);
    await suite(cases?.split(',') ?? []);
  } catch (error) {
    console.error(`The ${name} suite failed: ${error.message}`);
    process.exitCode = 1;
  }
}
