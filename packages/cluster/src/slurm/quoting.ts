import { ProxfleetError } from '@proxfleet/core';

const PLAIN = /^[\w./:,=@+-]+$/;

/** `text` as one word for bash, and on one line. */
export function shellWord(text: string): string {
  if (PLAIN.test(text)) return text;
  const quoted = (part: string) => `'${part.replaceAll("'", "'\\''")}'`;
  const escaped = (control: string) => `$'\\x${Buffer.from(control).toString('hex')}'`;
  // eslint-disable-next-line no-control-regex -- they are what it looks for
  const parts = text.split(/([\x00-\x1f\x7f])/);
  return parts.map((part, k) => (k % 2 === 0 ? quoted(part) : escaped(part))).join('');
}

/**
 * An #SBATCH line for one option. sbatch reads these itself and not through a shell: it knows
 * quotes and backslashes, starts a comment at #, and has no way to write a line break.
 */
export function directive(option: string): string {
  const [, name, value] = /^(--[a-z][\w-]*)(?:=(.*))?$/is.exec(option) ?? [];
  if (name === undefined) {
    const message = `An option for sbatch has the form --name or --name=value, not "${option}".`;
    throw new ProxfleetError('input', message);
  }
  if (value === undefined || PLAIN.test(value)) return `#SBATCH ${option}`;
  if (/\p{Cc}/u.test(value)) {
    throw new ProxfleetError('input', `Slurm's ${name} cannot hold a line break or control code.`);
  }
  return `#SBATCH ${name}="${value.replace(/["\\]/g, '\\$&')}"`;
}
