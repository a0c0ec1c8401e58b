import { invalid } from '../../src/errors';
import { choice, isBlank } from '../../src/input';
import { loadList, readList } from '../../src/tables/expected';
import { now } from '../../src/time';
import { isAbsence, type TagRead, type TagSummary } from '../../src/tracking/read';
import { defineNode, type Handler, type Message, type Send } from '../common/node';
import { Outages } from '../common/outages';
import { holdsReads, isChange, readsOf } from '../common/reads';
import { onceRestored } from '../common/restored';
import { Senders } from '../common/senders';
import { ownPart } from '../common/store';
import { forgetTag } from '../common/tag';
import { overflowWarning, rareWarning } from '../common/warnings';
import { useItems } from '../items/use';
import { ProgressOutput } from './progress';
import { settings } from './settings';
import { StoredCount, type Stored } from './stored-count';

const ACTIONS = choice(['start', 'finish', 'reset']);
const NEEDS = 'a tag read or a list of reads, unless msg.action is "start", "finish" or "reset"';
const TICK_MS = 50;
const CHANGES =
  'This count gets arrivals, so it misses the tags that were already there at its start. Send it every read, or lists.';
const DAY_MS = 86_400_000;

export = defineNode({ type: 'caen-count', settings, drains: true }, (context) => {
  const { RED, node, signal } = context;
  const typed = isBlank(context.settings.expected) ? undefined : readList(context.settings.expected, context.settings);
  const items = useItems(context);
  const overflow = overflowWarning(node);
  const warnOfChanges = rareWarning(node, DAY_MS, CHANGES);
  const part = ownPart<Stored>(context);
  const stored = new StoredCount(part, items);
  const senders = new Senders(RED, node);
  const outages = new Outages(senders, { began: () => undefined, listening: () => undefined });
  const progress = new ProgressOutput(context, part, stored, outages);
  let startedAt = -Infinity;

  /** A result is sent before it is cleared from the store, so a kill may repeat it, with its ID, and never loses it. */
  function conclude(end: number, msg: Message, send: Send): void {
    if (signal.aborted) return;
    const payload = stored.count!.result(end);
    progress.finished();
    stored.clear();
    send([Object.assign(msg, { payload }), null]);
  }

  const restoring = part.restore((entries) => {
    const end = stored.restore(entries);
    const resume = () => (end === undefined ? progress.changed() : conclude(end, {}, (msg) => node.send(msg)));
    if (items) items.whenReady(resume);
    else resume();
  });
  const timer = setInterval(() => {
    // Readers are asked for signs of life only while that matters.
    if (!stored.count) return;
    outages.look();
    stored.count.interrupted ||= outages.isOn;
    progress.tick();
  }, TICK_MS);
  context.onClose(() => {
    clearInterval(timer);
    outages.giveUp();
    part.keep(stored.news());
    return part.close();
  });

  async function begin(list: StoredCount['expected']): Promise<void> {
    startedAt = now();
    outages.forget();
    await stored.begin(list);
    progress.changed();
  }

  const actions: Record<NonNullable<ReturnType<typeof ACTIONS.parse>>, (msg: Message, send: Send) => Promise<void>> = {
    start: async ({ expected }) =>
      begin(typed ?? (isBlank(expected) ? items?.list() : await loadList(expected, context.settings))),
    reset: async () => (stored.count ? begin(stored.expected) : progress.changed()),
    async finish(msg, send) {
      const { count } = stored;
      if (!count) throw invalid('No count is running, so there is none to finish. Send the action "start" first.');
      // A pulled cable looks like a shelf with nothing more on it.
      const listened = await new Promise<boolean>((resolve) => outages.confirm(startedAt, resolve));
      count.interrupted ||= !listened;
      const end = Date.now();
      await stored.finish(count, end);
      forgetTag(msg);
      conclude(end, msg, send);
    },
  };

  /** The first list after a start also has tags that were gone by then. Only a local reader's times can show that. */
  const isFromBefore = ({ reader, lastSeen }: TagRead & Partial<TagSummary>) =>
    lastSeen !== undefined &&
    Date.now() - lastSeen > now() - startedAt + 1 &&
    senders.feeds.some((feed) => feed.reader.name === reader && feed.listedMs !== undefined);

  // An action takes a moment, and what comes meanwhile belongs behind it.
  let busy: Promise<unknown> | undefined;
  const handler: Handler = (msg, send, password) => {
    if (busy) return busy.then(() => handler(msg, send, password));
    const { payload } = msg;
    const action = ACTIONS.parse(msg.action) ?? (holdsReads(payload) ? undefined : ACTIONS.parse(payload));
    if (action) {
      delete msg.action;
      const work = actions[action](msg, send);
      busy = work.catch(() => undefined).then(() => (busy = undefined));
      return work;
    }
    for (const read of readsOf(payload, NEEDS)) {
      senders.note(read.reader, read.source);
      if (isChange(read)) warnOfChanges();
      if (stored.count && !isAbsence(read) && !isFromBefore(read) && !stored.count.read(read)) overflow();
    }
  };
  return onceRestored(context, restoring, items, handler);
});
