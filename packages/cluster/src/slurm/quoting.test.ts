import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { shellWord } from './quoting.js';

it('makes words, on one line, that bash reads back as they were', () => {
  const unit = fc.constantFrom(...`ab -'"\\$\`!*?~#%&;|<>(){}[]=\n\r\t\x1bé😀`);
  const words = fc.sample(fc.string({ unit }), 500);
  const line = `printf '%s\\0' ${words.map(shellWord).join(' ')}`;
  expect(line).not.toMatch(/[\r\n]/);
  const printed = execFileSync('bash', ['-c', line], { encoding: 'utf8' });
  expect(printed.split('\0').slice(0, -1)).toEqual(words);
});
