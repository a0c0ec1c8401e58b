// The fields of replies and notifications that are more than one AVP under one name.
import { CaenError } from '../errors';
import { text, type Input } from '../input';
import { ALL_PARTS, Attribute as A, Flag } from './attributes';
import type { Field } from './field';
import { encodeAvps, hexAvp, hexOf, numberAvp, stringAvp, stringOf, u16, type Avp } from './frames';
import { GEN2_TYPE, isRecordHead, KEEP_ALIVE_TYPE, recordAvps, RecordParser, timeAvp, timeOf, viewOf } from './records';
import type { TagRecord } from './records';

const described = (name: string, needs: string) => [
  { name, input: { kind: 'other', needs, parse: (value) => value } satisfies Input<unknown> },
];
const brokenRecord = () => new CaenError('PROTOCOL_ERROR', 'it holds a broken tag record');
const tagList = described('tags', 'a list of tag reads');

export const readerInfo: Field<{ model: string; serial: string }> = {
  parameters: [
    { name: 'model', input: text },
    { name: 'serial', input: text },
  ],
  write: ({ model, serial }) => [stringAvp(A.ReaderInfo, `${model} ${serial}`)],
  read(from) {
    const info = stringOf(from.take(A.ReaderInfo)).trim();
    const space = info.lastIndexOf(' ');
    return space < 0 ? { model: info, serial: '' } : { model: info.slice(0, space), serial: info.slice(space + 1) };
  },
};

export const nameList = (countType: number, type: number): Field<{ names: string[] }> => ({
  parameters: described('names', 'a list of names'),
  write: ({ names }) => [numberAvp(countType, 2, names.length), ...names.map((name) => stringAvp(type, name))],
  read: (from) => ({ names: from.rest().flatMap((avp) => (avp.type === type ? stringOf(avp.value) : [])) }),
});

/** The sources do not say which of the two types carries the EPC. */
export const answeredId: Field<{ id: string }> = {
  parameters: described('id', 'hex'),
  write: ({ id }) => [hexAvp(A.TagID, id)],
  read(from) {
    const avp = from.rest().find(({ type }) => type === A.TagID || type === A.TagValue);
    if (!avp) throw new CaenError('PROTOCOL_ERROR', 'it has no TagID');
    return { id: hexOf(avp.value) };
  },
};

export const inventoryRecords: Field<{ tags: TagRecord[]; flags?: number }> = {
  parameters: tagList,
  write: ({ tags, flags = 0 }) => tags.flatMap((record) => recordAvps(record, flags)),
  read(from) {
    const bytes = encodeAvps(from.rest());
    const parser = new RecordParser(ALL_PARTS | Flag.compact);
    const tags: TagRecord[] = [];
    for (let at = 0; at < bytes.length;) {
      if (!isRecordHead(u16(bytes, at + 4))) {
        at += u16(bytes, at + 2);
        continue;
      }
      const outcome = parser.parse(bytes, at);
      if (outcome === 'broken' || outcome === 'partial') throw brokenRecord();
      if (parser.record.type !== KEEP_ALIVE_TYPE) tags.push(parser.record);
      at = parser.end;
    }
    return { tags };
  },
};

function whole(value: Buffer, size: number): Buffer {
  if (value.length !== size) throw brokenRecord();
  return value;
}

/** Each attribute that the older record layouts use, to and from a record. */
const PARTS: Record<number, { write(record: TagRecord): Avp; read(value: Buffer): Partial<TagRecord> }> = {
  [A.SourceName]: { write: (r) => stringAvp(A.SourceName, r.source ?? ''), read: (v) => ({ source: stringOf(v) }) },
  [A.ReadPointName]: {
    write: (r) => stringAvp(A.ReadPointName, r.readPoint ?? ''),
    read: (v) => ({ readPoint: stringOf(v) }),
  },
  [A.TimeStamp]: { write: (r) => timeAvp(r.timeMs), read: (v) => ({ timeMs: timeOf(viewOf(whole(v, 8)), 0) }) },
  [A.TagType]: {
    write: (r) => numberAvp(A.TagType, 2, r.type ?? GEN2_TYPE),
    read: (v) => ({ type: u16(whole(v, 2), 0) }),
  },
  [A.TagIDLen]: { write: (r) => numberAvp(A.TagIDLen, 2, r.id.length / 2), read: () => ({}) },
  [A.TagID]: { write: (r) => hexAvp(A.TagID, r.id), read: (v) => ({ id: hexOf(v) }) },
  [A.EventType]: {
    write: (r) => numberAvp(A.EventType, 4, r.event ?? 0),
    read: (v) => ({ event: whole(v, 4).readUInt32BE() }),
  },
};

const partsOf = (layout: number[], record: TagRecord) => layout.map((type) => PARTS[type]!.write(record));

/** RawReadIDs names each read point once, and then lists its IDs. */
export const rawRecords: Field<{ tags: TagRecord[] }> = {
  parameters: tagList,
  write: ({ tags }) =>
    tags.flatMap((tag, i) => {
      const last = tags[i - 1];
      const same = last && last.readPoint === tag.readPoint && last.id.length === tag.id.length;
      return partsOf(same ? [A.TagID] : [A.SourceName, A.ReadPointName, A.TimeStamp, A.TagIDLen, A.TagID], tag);
    }),
  read(from) {
    const record: TagRecord = { id: '' };
    const tags = from.rest().flatMap(({ type, value }) => {
      Object.assign(record, PARTS[type]?.read(value));
      return type === A.TagID ? { ...record } : [];
    });
    return { tags };
  },
};

const eventRecords = (...layout: number[]): Field<{ tags: TagRecord[] }> => ({
  parameters: tagList,
  write: ({ tags }) => tags.flatMap((record) => partsOf(layout, record)),
  read(from) {
    const groups: Avp[][] = [];
    for (const avp of from.rest()) {
      if (avp.type === layout[0]) groups.push([]);
      if (!layout.includes(avp.type)) continue;
      if (groups.length === 0) throw brokenRecord();
      groups.at(-1)!.push(avp);
    }
    const tags = groups.flatMap((group) => {
      const length = group.find((avp) => avp.type === A.TagIDLen)?.value;
      const announced = length && u16(whole(length, 2), 0);
      if (announced === 0) return [];
      const record: TagRecord = { id: '' };
      for (const { type, value } of group) Object.assign(record, PARTS[type]!.read(value));
      const inOrder = layout.length === group.length && layout.every((type, i) => group[i]!.type === type);
      if (!inOrder || record.id.length / 2 !== announced) throw brokenRecord();
      return record;
    });
    return { tags: tags.filter((record) => record.type !== KEEP_ALIVE_TYPE) };
  },
});

export const reportRecords = eventRecords(A.TimeStamp, A.TagIDLen, A.TagID, A.SourceName, A.EventType);
export const advancedRecords = eventRecords(A.TagIDLen, A.TagType, A.TagID, A.EventType, A.SourceName, A.TimeStamp);
