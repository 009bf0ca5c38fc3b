/**
 * - `input`: a file, job or argument is wrong, or past a stated limit. The user can mend it.
 * - `environment`: the machine or the network refused something that the input asked for rightly.
 * - `aborted`: this rank or node stopped because another one failed, or the caller gave up.
 * - `internal`: a broken invariant in proxfleet or in a caller's own operator.
 */
export type ErrorCode = 'input' | 'environment' | 'aborted' | 'internal';

/** An error as plain data, to cross a thread or a socket. */
export interface ErrorRecord {
  code: ErrorCode;
  message: string;
}

/** The one error that proxfleet throws on purpose. Its message names the cause and the place. */
export class ProxfleetError extends Error {
  override readonly name = 'ProxfleetError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }

  /** Wraps anything thrown. Matches by name, as a user's module may load its own copy of this class. */
  static from(thrown: unknown): ProxfleetError {
    if (thrown instanceof Error && thrown.name === 'ProxfleetError')
      return thrown as ProxfleetError;
    const message = thrown instanceof Error ? thrown.message : String(thrown);
    return new ProxfleetError('internal', message, { cause: thrown });
  }

  toJSON(): ErrorRecord {
    return { code: this.code, message: this.message };
  }
}
