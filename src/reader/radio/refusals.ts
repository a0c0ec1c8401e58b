// What a model has been found to refuse, so that it is not asked again each time.
import { hasCode } from '../../errors';
import { UNSUPPORTED } from '../../protocol/results';
import { now } from '../../time';

/** A passing fault can look like a refusal, so each is put to the test again after this long. */
const REMEMBER_MS = 600_000;

export class Refusals {
  private readonly until = new Map<string, number>();

  has(what: string): boolean {
    return (this.until.get(what) ?? -Infinity) > now();
  }

  add(what: string): void {
    this.until.set(what, now() + REMEMBER_MS);
  }

  /** For a command that can also be refused for a reason of the moment. */
  addIfUnsupported(what: string, error: unknown): void {
    if (hasCode(error, ...UNSUPPORTED)) this.add(what);
  }
}
