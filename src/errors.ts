export interface ErrorDetails {
  /** The reader's own result code, when it refused the command. */
  resultCode?: number;
  /** How much of a failed write the tag is known to hold. */
  bytesWritten?: number;
  /** What has been commissioned already: the tag in the field, or the identity that was asked for. */
  refused?: 'tag' | 'identity';
}

/** Every failure of this package. `code` is stable; the text is for people. */
export class CaenError extends Error {
  override readonly name = 'CaenError';

  constructor(
    readonly code: string,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
    // Node-RED hands `cause` to a Catch node, and no other property of an error.
    if (Object.keys(details).length > 0) this.cause = details;
  }
}

export const invalid = (message: string) => new CaenError('INVALID_INPUT', message);

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

export const hasCode = (error: unknown, ...codes: string[]): error is CaenError =>
  error instanceof CaenError && codes.includes(error.code);

/** The reader answered, and its answer was no. */
export const isRefusal = (error: unknown): error is CaenError =>
  error instanceof CaenError && error.details.resultCode !== undefined;

/** Resolves to undefined where the reader refuses. A failure of the link still rejects. */
export const unlessRefused = <T>(command: Promise<T>): Promise<T | undefined> =>
  command.catch((error: unknown) => {
    if (isRefusal(error)) return undefined;
    throw error;
  });

/** The same failure, with the name of its reader in front. */
export function named(reader: string, error: unknown): CaenError {
  const known = error instanceof CaenError ? error : new CaenError('INTERNAL_ERROR', messageOf(error));
  const prefix = `${reader}: `;
  return known.message.startsWith(prefix) ? known : new CaenError(known.code, prefix + known.message, known.details);
}
