import { CaenError, messageOf } from '../errors';

/** One open connection, as a stream of bytes. */
export interface Wire {
  write(bytes: Buffer): void;
  /** Sends what is left and lets go of the port. It never rejects, and takes `CLOSING.wire` at most. */
  close(): Promise<void>;
  localAddress?: string;
  remoteAddress?: string;
}

export interface WireEvents {
  /** The chunk may be overwritten after the call. */
  data(chunk: Buffer): void;
  /** The connection is gone. It may be called more than once, and after `close`. */
  lost(error: CaenError): void;
}

export interface Transport {
  kind: 'tcp' | 'serial' | 'simulator';
  /** Where it leads, in the user's terms. */
  address: string;
  /** What to try when the other end says nothing that makes sense. */
  advice: string;
  open(events: WireEvents, signal: AbortSignal): Promise<Wire>;
}

/** Words an error of the system. Each cause is a pattern over its code and text, and a sentence. */
export function explain(error: unknown, causes: [RegExp, string][], otherwise: string): CaenError {
  const said = `${(error as { code?: string }).code ?? ''} ${messageOf(error)}`;
  const cause = causes.find(([pattern]) => pattern.test(said))?.[1];
  return new CaenError('NOT_CONNECTED', cause ?? `${otherwise} (${said.trim()}).`);
}
