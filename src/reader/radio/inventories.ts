// Inventories on a reader as it is: it may refuse a part of one, and a round may not be repeatable or not fit a reply.
import { CaenError, hasCode, unlessRefused } from '../../errors';
import { Flag } from '../../protocol/attributes';
import { prepare, type Request } from '../../protocol/codec';
import type { TagRecord } from '../../protocol/records';
import { UNSUPPORTED } from '../../protocol/results';
import type { ReaderLine } from '../link/line';
import { RETRIES } from '../link/link';
import { featuresOf, formOf, type Feature, type Form, type Wish } from './forms';
import { isMasked, TID_BYTES } from './sources';

/** The ways in which a model may say that it lacks a part of the request. */
const MAY_LACK = [...UNSUPPORTED, 'INVALID_PARAMETER', 'BAD_PARAMETER_VALUE', 'UNKNOWN_ERROR'];
/** The length of an ordinary reply has 16 bits. One of this size had no room for another record. */
const FULL_REPLY = 65_200;
/** After a reply of this size the next round is framed, which has no such limit. */
const LARGE_REPLY = 40_000;

/** Every choice from the list but the empty one, the smallest first. */
const choicesOf = <T>(list: T[]) =>
  Array.from({ length: 2 ** list.length - 1 }, (_, n) => list.filter((_, i) => (n + 1) & (1 << i))).sort(
    (a, b) => a.length - b.length,
  );

/** A round, and the tags of an earlier one that it lacks because that one put them to sleep. */
function joined(earlier: TagRecord[], later: TagRecord[]): TagRecord[] {
  const ids = new Set(later.map(({ id }) => id));
  return [...earlier.filter(({ id }) => !ids.has(id)), ...later];
}

export class Inventories {
  private large = false;

  constructor(
    private readonly line: ReaderLine,
    private readonly notice: (text: string) => void,
  ) {}

  /** What the wish must do without. A TID mask may come to need the TID flag, so that counts too. */
  lacking(wish: Wish): Feature[] {
    return featuresOf({ ...wish, flags: wish.flags | Flag.tid }).filter((each) => this.line.refusals.has(each));
  }

  /** Makes the source ready, and gives the request to send. */
  async prepare(wish: Wish, without = this.lacking(wish)): Promise<Form> {
    const form = await this.setUp(wish, without);
    const { source } = form.request.values;
    const tidBytes = this.line.sources.values.known(source as string, 'tidLength') || TID_BYTES;
    if ((form.tidBits ?? 0) <= tidBytes * 8) return form;
    throw new CaenError(
      'UNSUPPORTED',
      'This model takes no mask with a bank, and its reads do not show the bits that this mask tests. ' +
        `Put the mask on the EPC, or on the first ${tidBytes} bytes of the TID.`,
    );
  }

  async round(wish: Wish): Promise<TagRecord[]> {
    const form = await this.prepare(wish);
    try {
      return await this.run(form);
    } catch (error) {
      const records = await this.negotiate(wish, error);
      if (records) return records;
      if (wish.flags & Flag.framed || !hasCode(error, ...MAY_LACK)) throw error;
      // A reader may also refuse a round because its tags do not fit an ordinary reply.
      const framed = await unlessRefused(this.round({ ...wish, flags: wish.flags | Flag.framed }));
      if (!framed || !this.large) throw error;
      return framed;
    }
  }

  /**
   * After a refusal, looks for the least that the round must do without, and notes it. Gives the records of the round
   * that worked, if one did. The rounds that are refused on the way leave the tags as they are.
   */
  async negotiate(wish: Wish, refusal: unknown): Promise<TagRecord[] | undefined> {
    if (!hasCode(refusal, ...MAY_LACK)) return undefined;
    const known = this.lacking(wish);
    const asked = featuresOf({ ...wish, flags: Number(formOf(wish, known).request.values.flags) });
    const tryWithout = async (more: Feature[]) => unlessRefused(this.run(await this.setUp(wish, [...known, ...more])));
    for (const choice of choicesOf(asked.filter((feature) => !known.includes(feature)))) {
      const records = await tryWithout(choice);
      if (!records) continue;
      // The refusal may have been a passing one.
      const whole = await tryWithout([]);
      if (whole) return joined(records, whole);
      for (const feature of choice) {
        this.line.refusals.add(feature);
        if (feature !== 'maskBank') this.notice(`This model does not give "${feature}", so its reads come without it.`);
      }
      await this.prepare(wish);
      return records;
    }
    return undefined;
  }

  /** One round exactly as it is given, but framed where an ordinary reply has no room for it. */
  async send(request: Request<'InventoryTag'>): Promise<TagRecord[]> {
    const { link } = this.line;
    const flags = Number(request.values.flags ?? 0);
    let earlier: TagRecord[] = [];
    let damage: CaenError | undefined;
    for (let attempt = 0; ; attempt++) {
      const reframed = this.large && !(flags & Flag.framed);
      const before = link.bytesReceived;
      const sent = reframed ? prepare('InventoryTag', { ...request.values, flags: flags | Flag.framed }) : request;
      const outcome = await link.send(sent, { keepDamage: true }).catch((error: CaenError) => error);
      const size = link.bytesReceived - before;
      const full = !reframed && !(flags & Flag.framed) && size >= FULL_REPLY;
      this.large = size >= LARGE_REPLY;
      if (Array.isArray(outcome)) {
        if (damage && outcome.length === 0) throw damage;
        earlier = earlier.length > 0 ? joined(earlier, outcome) : outcome;
        if (!full || attempt === RETRIES) return earlier;
      } else if (outcome.code === 'PROTOCOL_ERROR') {
        if (attempt === RETRIES) throw full ? tooMany() : outcome;
        damage = await this.beforeRepeating(request.values.source as string, full ? tooMany() : outcome);
      } else if (!reframed || attempt === RETRIES || !hasCode(outcome, ...MAY_LACK)) throw outcome;
      link.context.counters.retries++;
    }
  }

  /**
   * In sessions S1 to S3 the lost round has put its tags to sleep, so a second one would find an empty field. Gives the
   * error to throw at an empty round, where the reader does not tell its session.
   */
  private async beforeRepeating(source: string, damage: CaenError): Promise<CaenError | undefined> {
    const session = await this.line.sources.values.get(source, 'session');
    if (session === 0 || (await this.line.resetSession(source))) return undefined;
    if (session === undefined) return damage;
    const why = `The round was not repeated, because in session S${session} its tags stay silent for a while.`;
    throw new CaenError(damage.code, `${damage.message} ${why}`);
  }

  private async setUp(wish: Wish, without: Feature[]): Promise<Form> {
    const { sources } = this.line;
    const form = formOf(wish, without);
    const { source, flags } = form.request.values as { source: string; flags: number };
    const tidBytes = flags & Flag.tid ? await sources.lengthenTids(source) : undefined;
    if (tidBytes && tidBytes < TID_BYTES) {
      this.notice(`Its reads have only ${tidBytes} bytes of the TID, so different tags can show the same TID.`);
    }
    await sources.select(source, isMasked(form.request));
    return form;
  }

  private async run({ request, fits }: Form): Promise<TagRecord[]> {
    const records = await this.send(request);
    return fits ? records.filter(fits) : records;
  }
}

const tooMany = () =>
  new CaenError(
    'PROTOCOL_ERROR',
    'The round had more tags than fit into one reply. Ask again, use a mask, or use a continuous inventory.',
  );
