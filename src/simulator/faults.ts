import type { Request } from '../protocol/codec';

/** What goes wrong with one command. */
export interface Fault {
  /** It never arrives. */
  ignore?: boolean;
  /** It is refused with this result code, and not carried out. */
  result?: number;
  /** It is carried out this many ms late. The reader takes nothing else meanwhile. */
  delay?: number;
  /** After its reply the reader is busy for this many ms. A stream hears only AB meanwhile, and acts on it afterwards. */
  stall?: number;
  /** It is carried out, and its reply is changed: cut, doubled, or left out with an empty Buffer. */
  reply?: (bytes: Buffer) => Buffer;
  /** The connection is closed after whatever is left of the reply. */
  close?: boolean;
}

export class Faults {
  /** A pulled cable: nothing passes either way, and nobody is told. */
  unplugged = false;
  /** Decides for every command that `once` has not. */
  each?: (request: Request) => Fault | undefined;
  /** Changes each batch of a stream's records on its way out. */
  stream?: (bytes: Buffer) => Buffer;
  private readonly planned: { name: string; fault: Fault }[] = [];

  /** For the next command of this name, or the next few. */
  once(name: string, fault: Fault, times = 1): void {
    this.planned.push(...Array.from({ length: times }, () => ({ name, fault })));
  }

  take(request: Request): Fault {
    const index = this.planned.findIndex(({ name }) => name === request.name);
    return (index < 0 ? this.each?.(request) : this.planned.splice(index, 1)[0]!.fault) ?? {};
  }
}
