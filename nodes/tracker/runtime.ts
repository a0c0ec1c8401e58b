import { CaenError, invalid } from '../../src/errors';
import { decodeEpc, withIdentity } from '../../src/identity/decode';
import { choice } from '../../src/input';
import { copyOfItem } from '../../src/tables/entry';
import { now } from '../../src/time';
import { Checklist, compare } from '../../src/tracking/compare';
import { isAbsence } from '../../src/tracking/read';
import type { SavedTag, TagFacts, TrackerEvent } from '../../src/tracking/zones/tracked';
import { Tracker } from '../../src/tracking/zones/tracker';
import { defineNode, type Handler, type Message } from '../common/node';
import { holdsReads, isChange, readsOf } from '../common/reads';
import { onceRestored } from '../common/restored';
import { Senders } from '../common/senders';
import { CLEAR, ownPart } from '../common/store';
import { forgetTag } from '../common/tag';
import { topicOf } from '../common/topic';
import { Unsent } from '../common/unsent';
import { overflowWarning } from '../common/warnings';
import { useItems } from '../items/use';
import { LocalReaders } from './local-readers';
import { settings } from './settings';
import { Zones } from './zones';

const ACTIONS = choice(['snapshot', 'reset']);
const NEEDS = 'a tag read or a list of reads, unless msg.action is "snapshot" or "reset"';
const [TICK_MS, STATUS_MS] = [50, 500];
/** Events that wait for a store that has failed. */
const MAX_BEHIND = 400_000;

export = defineNode({ type: 'caen-tracker', settings, drains: true }, (context) => {
  const { RED, node, status } = context;
  const { lostAfter, remember } = context.settings;
  const items = useItems(context);
  const topic = topicOf(context.settings.topic);
  const overflow = overflowWarning(node);
  const zones = new Zones(context);
  const part = ownPart<SavedTag>(context);
  const unsent = new Unsent<TrackerEvent>(context, (payload) =>
    node.send(topic ? { payload, topic: topic(payload) } : { payload }),
  );

  function named<Tag extends TagFacts>(tag: Tag): Tag {
    const item = items?.itemOf(tag) ?? (tag.item && copyOfItem(tag.item));
    return withIdentity(item ? { ...tag, item } : tag, decodeEpc);
  }

  /** A row that stands for any tag of a GTIN would otherwise keep every article that was ever sold. */
  function hasOwnRow(tag: TagFacts): boolean {
    const entry = items && new Checklist(items.entries).add({ ...tag });
    return entry !== undefined && !('quantity' in entry);
  }

  const tracker = new Tracker(
    {
      zones: zones.rows,
      lostAfter,
      remembers: hasOwnRow,
      aged: remember ? (key, state) => part.later(key, state) : undefined,
      outside: zones.warnOfOutsider,
    },
    (event, change) => (remember ? part.keep([change], () => unsent.send(named(event))) : unsent.send(named(event))),
  );
  const senders = new Senders(RED, node);
  const readers = new LocalReaders(senders, tracker);

  unsent.inherit();
  const restoring = part.restore((entries) => {
    const time = now();
    // Otherwise they would come back, long out of date, when the setting is switched on again.
    if (!remember && entries.length > 0) return part.keep([CLEAR]);
    for (const [key, saved] of entries) {
      tracker.restore(key, saved, time);
      senders.recall(saved.reader);
    }
  });

  let shownAt = -Infinity;
  const timer = setInterval(() => {
    if (restoring() || items?.ready === false) return;
    readers.look(now());
    tracker.expire(now());
    if (now() - shownAt < STATUS_MS) return;
    shownAt = now();
    zones.check(senders.feeds);
    const [tags, stale] = [RED._('status.tags', { count: tracker.size }), tracker.staleReaders(now())];
    if (stale.length > 0) status.show(RED._('status.stale', { tags, count: stale.length }), 'red');
    else status.show(tags);
  }, TICK_MS);

  context.onClose(async () => {
    clearInterval(timer);
    tracker.saveAll();
    await part.close();
    await unsent.bequeath();
  });

  function snapshot(msg: Message): Message {
    const tags = tracker.snapshot(now()).map(named);
    const neverSeen = items
      ? compare(
          tags.map((tag) => ({ ...tag })),
          items.entries,
        ).missing
      : [];
    const nowhere = { zone: null, present: false, stale: false, lastSeen: null };
    forgetTag(msg);
    return Object.assign(msg, { payload: [...tags, ...neverSeen.map((entry) => ({ ...entry, ...nowhere }))] });
  }

  const handler: Handler = (msg, send) => {
    const { payload } = msg;
    const action =
      msg.action === undefined && holdsReads(payload)
        ? undefined
        : (ACTIONS.parse(msg.action) ?? ACTIONS.parse(payload));
    if (action) {
      delete msg.action;
      if (action === 'reset') {
        tracker.reset();
        return remember ? part.write([CLEAR]) : undefined;
      }
      readers.look(now());
      const answer = snapshot(msg);
      // It goes behind the events that wait for the disk, so that it never tells of what a kill could undo.
      return part.behind > 0 ? part.write([]).then(() => send(answer)) : send(answer);
    }
    if (part.behind > MAX_BEHIND)
      throw new CaenError('STORE_FAILED', `${MAX_BEHIND} events wait for the store, so this read is dropped.`);
    const reads = readsOf(payload, NEEDS).filter((read) => !isAbsence(read));
    const change = reads.find(isChange);
    if (change) {
      throw invalid(
        `payload is the event "${change.event}", which does not say how long its tag stays. Send every read, or lists.`,
      );
    }
    let isNew = false;
    for (const { reader, source } of reads) isNew = senders.note(reader, source) || isNew;
    const isList = Array.isArray(payload);
    if (isNew || readers.isBehind) readers.look(now());
    const route = [msg.reader, msg.topic].find((each) => typeof each === 'string' && each) as string | undefined;
    // An inventory in this Node-RED speaks for itself, and its empty list must not pass for that of another reader.
    if (reads.length === 0 && !route && senders.feeds.some(({ listedMs }) => listedMs !== undefined)) return;
    if (!(isList ? tracker.list(reads, now(), route) : reads.every((read) => tracker.read(read, now())))) overflow();
  };
  return onceRestored(context, restoring, items, handler);
});
