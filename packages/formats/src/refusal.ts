import { ProxfleetError } from '@proxfleet/core';

/** The error for a fault in a file. `place` is its path, with a line or variable where known. */
export function refusal(place: string, cause: string): ProxfleetError {
  return new ProxfleetError('input', `${place}: ${cause}`);
}

export function atLine(name: string, line: number): string {
  return `${name}, line ${line}`;
}

export function changed(name: string): ProxfleetError {
  return refusal(name, 'the file changed while it was being read.');
}

const SYSTEM_CAUSES: Record<string, string | undefined> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its symbolic links form a loop',
  ERR_INVALID_ARG_VALUE: 'it is not a valid path',
};

/** Turns what the file system threw into our own error. */
export function systemFailure(verb: 'read' | 'write', path: string, thrown: unknown): Error {
  const { code, message } = thrown as NodeJS.ErrnoException;
  if (thrown instanceof ProxfleetError || code === undefined) return thrown as Error;
  const known = SYSTEM_CAUSES[code];
  const text = `Cannot ${verb} ${path}: ${known ?? message}.`;
  return new ProxfleetError(known ? 'input' : 'environment', text, { cause: thrown });
}
