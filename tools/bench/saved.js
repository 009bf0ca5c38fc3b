// Each case's outcome is saved as it comes, so that one can be measured again and the rest kept.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from './folders.js';
import { unmeasuredTarget } from './target-rows.js';

const fileOf = ({ suite, name }) => join(cacheFolder('results'), `${suite}.${name}.json`);

export const save = (target, outcome) => writeFileSync(fileOf(target), JSON.stringify(outcome));

export function savedOutcome(target) {
  if (existsSync(fileOf(target))) return JSON.parse(readFileSync(fileOf(target), 'utf8'));
  const request = `${target.suite}:${target.name}`;
  return { rows: [unmeasuredTarget(`\`${request}\``, `run \`npm run bench -- ${request}\``)] };
}
