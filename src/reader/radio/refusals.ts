// What a model has been found to refuse, so that it is not asked again each time.
import { hasCode } from '../../errors';
import { UNSUPPORTED } from '../../protocol/results';
import { now } from '../../time';

/** A passing fault can look like a refusal, so each is put to the test again after this long. */
const REMEMBER_MS = 600_000;
const FIRST_DOUBT_MS = 250;

export class Refusals {
  private readonly entries = new Map<string, { until: number; span: number }>();

  has(what: string): boolean {
    return (this.entries.get(what)?.until ?? -Infinity) > now();
  }

  add(what: string, span = REMEMBER_MS): void {
    this.entries.set(what, { until: now() + span, span });
  }

  /** For a refusal that nothing has confirmed. It is remembered briefly, and four times as long each time in a row. */
  suspect(what: string): void {
    const last = this.entries.get(what)?.span;
    this.add(what, last ? Math.min(REMEMBER_MS, 4 * last) : FIRST_DOUBT_MS);
  }

  delete(what: string): void {
    this.entries.delete(what);
  }

  /** For a command that can also be refused for a reason of the moment. */
  addIfUnsupported(what: string, error: unknown): void {
    if (hasCode(error, ...UNSUPPORTED)) this.add(what);
  }
}
