// What both modes of the inventory node do with a read: filter it, name it, and wrap it in a message.
import { CaenError, invalid } from '../../src/errors';
import { chipOf } from '../../src/identity/chip';
import { inventoryRequest } from '../../src/reader/inventory';
import type { TagData } from '../../src/reader/sensors/tag-data';
import type { StreamOptions } from '../../src/reader/streams/streams';
import { filterOf } from '../../src/tracking/filter';
import type { TagRead } from '../../src/tracking/read';
import { messageId } from '../common/message-id';
import { forgetTid } from '../common/tag';
import type { Message, ReaderContext } from '../common/node';
import type { Values } from '../common/settings';
import { topicOf } from '../common/topic';
import { Namer } from '../items/naming';
import type { settings } from './settings';

export type Settings = Values<typeof settings>;
/** `data` is there only with `readBank`. */
export type Context = ReaderContext<typeof settings> & { data?: TagData };

export interface Plan {
  settings: Settings;
  options: StreamOptions;
  passes: (read: TagRead) => boolean;
}

export function planOf(settings: Settings): Plan {
  if (settings.compact && (settings.antennas || settings.reportMoves)) {
    throw invalid(
      'compact records do not name their antenna. Switch them off to filter by antenna or to report moves.',
    );
  }
  const rssi = settings.rssi || settings.reportMoves || settings.minRssi !== undefined;
  const options = { ...settings, rssi };
  // A mask that does not add up is found out now, before a running inventory is stopped for it.
  inventoryRequest(options, 0);
  return { settings, options, passes: filterOf(settings) };
}

export const notListened = (advice: string) =>
  new CaenError('NOT_CONNECTED', `The reader has not listened yet, so it is not known which tags are there. ${advice}`);

export class Messages {
  private readonly topic?: (view: object) => string;
  private readonly namer: Namer;
  private readonly data?: TagData;
  private sendWaitingList?: () => void;

  constructor(private readonly context: Context) {
    this.data = context.data;
    this.topic = topicOf(context.settings.topic);
    this.namer = new Namer(context, context.reader, context.settings.text);
  }

  /** Undefined, unless the table of items is still being read. */
  get waiting(): Promise<void> | undefined {
    return this.namer.ready ? undefined : new Promise((resolve) => this.namer.whenReady(resolve));
  }

  sendRead(read: TagRead, settings: Settings): void {
    if (this.data) this.data.add(read, () => this.sendNamed(read, settings));
    else this.sendNamed(read, settings);
  }

  /** A list waits for the memory of its tags, but only until the next list is due. */
  sendList(list: TagRead[], settings: Settings): void {
    const send = () => this.namer.whenReady(() => this.context.node.send(this.ofList(list, settings)));
    if (!this.data) return send();
    this.sendWaitingList?.();
    this.sendWaitingList = this.data.whenTried(list, send);
  }

  /** For a read or a presence event. */
  ofRead(read: TagRead, { gs1 }: Settings): Message {
    this.name(read, gs1);
    return this.topic ? { payload: read, topic: this.topic(read) } : { payload: read };
  }

  /** A list in answer to a message. A tag that the message named would be taken for each tag of the list, once split. */
  answer(msg: Message, list: TagRead[], settings: Settings): Message {
    delete msg.epc;
    forgetTid(msg);
    if (list.some(({ source }) => source !== msg.source)) delete msg.source;
    return Object.assign(msg, this.ofList(list, settings));
  }

  private sendNamed(read: TagRead, settings: Settings): void {
    if (this.namer.ready) return this.sendNow(read, settings);
    // docs/architecture.md says why a copy waits, under Memory.
    this.namer.whenReady(this.sendNow.bind(this, { ...read }, settings));
  }

  private sendNow(read: TagRead, settings: Settings): void {
    const msg = this.ofRead(read, settings);
    msg._msgid = messageId();
    this.context.node.send(msg);
  }

  private name(tag: TagRead, gs1: boolean): void {
    this.namer.name(tag, gs1);
    const chip = tag.tid && chipOf(tag.tid);
    if (chip) tag.chip = chip;
  }

  private ofList(list: TagRead[], { gs1, source }: Settings): Message {
    for (const tag of list) this.name(tag, gs1);
    return { payload: list, ...(this.topic && { topic: this.topic({ reader: this.context.reader.name, source }) }) };
  }
}
