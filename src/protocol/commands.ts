// The command table. The codec, the types, the caen-command dialog and docs/commands.md all come from it.
import { ascii, choice, decimal, enumeration, epcWords, hex, integer, ipv4, matching, secret, tagId } from '../input';
import { baudRate, text } from '../input';
import { Attribute as A } from './attributes';
import { command, type ArgsOf, type Command, type ValuesOf } from './command';
import { bytes, flag, float, optional, secretBytes, string, u16, u32, u8, withDefault } from './field';
import { isPermanent } from './lock';
import * as names from './names';
import { advancedRecords, answeredId, inventoryRecords, nameList, rawRecords, readerInfo } from './reply-fields';
import * as fields from './request-fields';
import { even, id, idOrLength, idOrMask, source } from './request-fields';

const repeatable = true;
const irreversible = true;
const obsolete = true;

const readPoint = string('readPoint', A.ReadPointName, choice(names.READ_POINTS, true));
const channel = string('channel', A.ChannelName, ascii(29));
const trigger = string('trigger', A.TriggerName, ascii(29));
const yes = flag('yes', A.Boolean);
const powerSet = u32('milliwatts', A.PowerSet);
const powerGet = u32('milliwatts', A.PowerGet);
const protocol = u32('protocol', A.Protocol, enumeration(names.PROTOCOLS));
const bitRate = u16('bitRate', A.BitRate, enumeration(names.BIT_RATES, 0xffff));
const regulation = u16('regulation', A.RFRegulation, enumeration(names.REGULATIONS, 0xffff));
const rfChannel = u16('channel', A.RFChannel);
const register = u32('register', A.IORegister);
const parameter = u32('parameter', A.ConfigParameter, enumeration(names.CONFIG_PARAMETERS, 0xffff));
const value = u32('value', A.ConfigValue);
const eventMode = u16('mode', A.EventMode, enumeration(names.EVENT_MODES));
const q = u16('q', A.QParameter, integer(0, 15));
const network = [
  string('address', A.IPAddress, ipv4),
  string('netmask', A.IPNetMask, ipv4),
  string('gateway', A.IPGateway, ipv4),
] as const;

const bank = u16('bank', A.MemoryBank, enumeration(names.BANKS));
const address = u16('address', A.TagAddress);
const wordAddress = u16('address', A.TagAddress, even(0xfffe));
const answer = bytes('data', A.TagValue);
const password = secretBytes('password', A.G2Password);
const passwordOrZero = withDefault(password, '00000000');
const oldPassword = u16('password', A.EPCPWD, secret(integer(0, 0xffff)));
const newEpc = { ...id, parameters: [{ name: 'id', input: epcWords }] };
const nsi = withDefault(u16('nsi', A.G2NSI), 0);
const blockLength = u16('blockLength', A.Length, even(128));
const blocks = [bank, u16('blockPointer', A.TagAddress), u16('blockRange', A.Length, integer(1, 64))] as const;
const byteMask = u16('byteMask', A.Bitmask);
const replyLength = u16('replyLength', A.Length);

export const GROUPS = {
  reader: {
    GetReaderInfo: command(0x9e, { reply: [readerInfo], repeatable }),
    GetFirmwareRelease: command(0x7c, { reply: [string('release', A.FWRelease, text)], repeatable }),
    GetBatteryLevel: command(0xb6, { reply: [u32('percent', A.BatteryLevel)], repeatable }),
    SetDateTime: command(0x84, { request: [string('dateTime', A.DateTime, fields.dateTime)] }),
    SetReaderOptions: command(0xaa, { request: [u16('option', A.Option)] }),
    PrintScreen: command(0xb5, { request: [withDefault(u16('terminalType', A.TerminalType), 0), fields.screenText] }),
    Login: command(0xad, { request: [password] }),
    Logout: command(0xae),
    SetAdminPassword: command(0xac, { request: [password], irreversible }),
    GetNetwork: command(0xc1, { reply: network, repeatable }),
    SetNetwork: command(0x7a, { request: network, irreversible, obsolete }),
    SetRS232: command(0x83, {
      request: [
        u32('baudRate', A.BaudRate, baudRate),
        withDefault(u32('dataBits', A.DataBits, integer(5, 8)), 8),
        withDefault(u32('stopBits', A.StopBits, integer(1, 2)), 1),
        withDefault(u32('parity', A.Parity, enumeration(names.PARITIES)), 0),
        withDefault(u32('flowControl', A.FlowCtrl, enumeration(names.FLOW_CONTROLS)), 0),
      ],
      irreversible,
    }),
    FirmwareUpgrade: command(0x93, {
      request: [withDefault(u16('type', A.UpgradeType, enumeration(['', 'TFTP'])), 1), fields.upgradeArgument],
      irreversible,
      obsolete,
    }),
  },
  radio: {
    GetPower: command(0x73, { reply: [powerGet], repeatable }),
    SetPower: command(0x64, { request: [powerSet] }),
    GetReadPointPower: command(0xbe, { request: [readPoint], reply: [powerGet], repeatable }),
    SetReadPointPower: command(0xbd, { request: [readPoint, powerSet] }),
    GetProtocol: command(0x79, { reply: [protocol], repeatable }),
    SetProtocol: command(0x74, { request: [protocol] }),
    GetBitRate: command(0x81, { reply: [bitRate], repeatable }),
    SetBitRate: command(0x72, { request: [bitRate] }),
    GetRFRegulation: command(0xa2, { reply: [regulation], repeatable }),
    SetRFRegulation: command(0xa1, { request: [regulation], irreversible }),
    GetRFChannel: command(0xa4, { reply: [rfChannel], repeatable }),
    SetRFChannel: command(0xa3, { request: [rfChannel] }),
    GetLBTMode: command(0xa0, { reply: [u16('enabled', A.Boolean, enumeration(['off', 'on']))], repeatable }),
    SetLBTMode: command(0x9f, { request: [flag('enabled', A.Boolean)] }),
    RFOnOff: command(0x80, { request: [flag('on', A.RFOnOff)], irreversible: ({ on }) => on }),
  },
  sources: {
    CheckReadPointStatus: command(0x76, {
      request: [readPoint],
      reply: [u32('status', A.ReadPointStatus, enumeration(names.ANTENNA_STATES))],
      repeatable,
    }),
    MatchReadPointImpedance: command(0xb4, {
      request: [readPoint, withDefault(parameter, 14), withDefault(value, 0)],
      reply: [float('vswr', A.VSWR, decimal(1, 1000))],
    }),
    CheckReadPointInSource: command(0x78, { request: [readPoint, source], reply: [yes], repeatable }),
    AddReadPointToSource: command(0x5f, { request: [source, readPoint] }),
    RemoveReadPointFromSource: command(0x60, { request: [source, readPoint] }),
    GetSourceConfig: command(0x8b, { request: [source, parameter], reply: [value], repeatable }),
    SetSourceConfig: command(0x8a, { request: [source, parameter, value] }),
  },
  inventory: {
    InventoryTag: command(0x13, {
      request: [source, fields.inventoryOptions],
      reply: [inventoryRecords],
      repeatable,
      slow: true,
      oldNames: ['NewRawReadIDs'],
    }),
    RawReadIDs: command(0x12, { request: [source], reply: [rawRecords], repeatable, slow: true, obsolete }),
    GetBufferedData: command(0xb0, {
      request: [fields.bufferRange],
      reply: [inventoryRecords],
      repeatable,
      slow: true,
    }),
    GetBufferSize: command(0xb7, { reply: [u32('count', A.LongLength)], repeatable }),
    ClearBuffer: command(0xb8),
    Query_EPC_C1G2: command(0x9a, { request: [source], repeatable, presence: true, oldNames: ['G2Query'] }),
    QueryAck_EPC_C1G2: command(0x9d, {
      request: [source],
      reply: [answeredId],
      repeatable,
      obsolete,
      oldNames: ['G2QueryAck'],
    }),
    GetQ_EPC_C1G2: command(0x9c, { reply: [q], repeatable, oldNames: ['G2GetQ'] }),
    SetQ_EPC_C1G2: command(0x9b, { request: [q], oldNames: ['G2SetQ'] }),
    ResetSession_EPC_C1G2: command(0xa5, { request: [source] }),
    GetDESB: command(0x7d, { reply: [flag('enabled', A.DESBStatus)], repeatable, obsolete }),
    SetDESB: command(0x7b, { request: [flag('enabled', A.DESBEnable)], obsolete }),
  },
  gen2: {
    ReadTagData_EPC_C1G2: command(0x96, {
      request: [source, idOrMask, bank, wordAddress, u16('length', A.Length, even(128)), optional(password)],
      reply: [answer],
      repeatable,
      oldNames: ['G2Read'],
    }),
    WriteTagData_EPC_C1G2: command(0x97, {
      request: [source, idOrMask, bank, wordAddress, fields.data(2), optional(password)],
      oldNames: ['G2Write'],
    }),
    BlockWriteTagData_EPC_C1G2: command(0xbf, {
      request: [source, id, bank, wordAddress, blockLength, fields.data(2), optional(password)],
    }),
    ProgramID_EPC_C1G2: command(0x95, {
      request: [source, newEpc, nsi, optional(password)],
      writesAnyTag: true,
      oldNames: ['G2ProgramID'],
    }),
    BlockProgramID_EPC_C1G2: command(0xc0, {
      request: [source, newEpc, nsi, blockLength, optional(password)],
      writesAnyTag: true,
    }),
    LockTag_EPC_C1G2: command(0x98, {
      request: [source, idOrMask, u32('payload', A.Payload, integer(0, 0xfffff)), optional(password)],
      irreversible: ({ payload }) => isPermanent(payload),
      oldNames: ['G2Lock'],
    }),
    KillTag_EPC_C1G2: command(0x99, { request: [source, idOrMask, password], irreversible, oldNames: ['G2Kill'] }),
    ReadBlockPermalock_EPC_C1G2: command(0xb2, {
      request: [source, idOrLength, ...blocks, passwordOrZero],
      reply: [answer],
      repeatable,
      oldNames: ['G2ReadBlockPermalock'],
    }),
    LockBlockPermalock_EPC_C1G2: command(0xb1, {
      request: [source, idOrLength, ...blocks, bytes('blockMask', A.TagValue, hex(2, 128)), passwordOrZero],
      irreversible,
      oldNames: ['G2LockBlockPermablock'],
    }),
    Untraceable_EPC_C1G2: command(0xb9, {
      request: [
        source,
        id,
        fields.packed({ range: [0, 2], hideUser: [2, 1], hideTid: [3, 2], hideEpc: [5, 1], u: [6, 1] }),
        u16('epcLength', A.TagIDLen, integer(0, 62)),
        passwordOrZero,
      ],
    }),
    Authenticate_EPC_C1G2: command(0xba, {
      request: [
        source,
        id,
        fields.packed({ csi: [0, 8], incRepLen: [8, 1], senRep: [9, 1] }),
        fields.challenge,
        replyLength,
        passwordOrZero,
      ],
      reply: [optional(answer)],
    }),
    CustomCommand_EPC_C1G2: command(0xa8, {
      request: [source, id, u8('subCommand', A.SubCommand), fields.customData, replyLength, optional(password)],
      reply: [optional(answer)],
    }),
  },
  gpio: {
    GetIO: command(0x86, { reply: [register], repeatable }),
    SetIO: command(0x87, { request: [register] }),
    GetIODirection: command(0x89, { reply: [register], repeatable }),
    SetIODirection: command(0x88, { request: [register] }),
  },
  notifications: {
    GetTriggers: command(0x8c, { reply: [nameList(A.NoOfTriggers, A.TriggerName)], repeatable, obsolete }),
    AllocateTrigger: command(0x49, { request: [trigger, fields.triggerType], obsolete }),
    DeallocateTrigger: command(0x4a, { request: [trigger], obsolete }),
    GetChannels: command(0x8d, { reply: [nameList(A.NoOfChannels, A.ChannelName)], repeatable, obsolete }),
    AllocateChannel: command(0x53, { request: [channel, fields.channelAddress], obsolete }),
    DeallocateChannel: command(0x54, { request: [channel], obsolete }),
    AddSourceToChannel: command(0x5d, { request: [source, channel], obsolete }),
    RemoveSourceFromChannel: command(0x5e, { request: [source, channel], obsolete }),
    AddReadTrigger: command(0x3f, { request: [source, trigger], obsolete }),
    RemoveReadTrigger: command(0x41, { request: [source, trigger], obsolete }),
    AddNotifyTrigger: command(0x40, { request: [channel, trigger], obsolete }),
    RemoveNotifyTrigger: command(0x42, { request: [channel, trigger], obsolete }),
    CheckSourceInChannel: command(0x77, { request: [source, channel], reply: [yes], repeatable, obsolete }),
    CheckSourceInTrigger: command(0x8e, { request: [source, trigger], reply: [yes], repeatable, obsolete }),
    CheckTriggerInChannel: command(0x8f, { request: [trigger, channel], reply: [yes], repeatable, obsolete }),
    CheckChannelInTrigger: command(0x90, { request: [channel, trigger], reply: [yes], repeatable, obsolete }),
    GetChannelStatus: command(0xa9, { request: [channel], reply: [yes], repeatable, obsolete }),
    // Reading a channel's buffer empties it, so this one is not repeatable.
    GetChannelData: command(0xa7, { request: [channel], reply: [advancedRecords], obsolete }),
    GetEventMode: command(0x92, { reply: [eventMode], repeatable, obsolete }),
    SetEventMode: command(0x91, { request: [eventMode], obsolete }),
  },
  olderTags: {
    ReadTagData: command(0x6e, {
      request: [source, id, address, u16('length', A.Length, integer(1, 128))],
      reply: [answer],
      repeatable,
      obsolete,
    }),
    WriteTagData: command(0x6f, { request: [source, id, address, fields.data(1)], obsolete }),
    BlockWriteTag: command(0x82, { request: [source, id, address, byteMask, fields.data(1)], obsolete }),
    // ISO 18000-6B has no unlock.
    LockTag: command(0x70, { request: [source, id, address], irreversible, obsolete }),
    GroupSelectUnselect: command(0x85, {
      request: [
        source,
        u16('operation', A.SelUnselOp, enumeration(names.SELECT_OPERATIONS)),
        address,
        byteMask,
        answer,
      ],
      reply: [answeredId],
      obsolete,
    }),
    ProgramID: command(0x7e, {
      request: [source, id, oldPassword, withDefault(flag('lock', A.Boolean), false)],
      irreversible: ({ lock }) => lock,
      writesAnyTag: true,
      obsolete,
    }),
    KillTag: command(0x7f, { request: [source, id, oldPassword], irreversible, obsolete }),
    E119ProgramID: command(0x94, {
      request: [source, bytes('id', A.TagID, tagId), bytes('newId', A.TagValue, tagId)],
      obsolete,
    }),
  },
};

export const COMMANDS = {
  ...GROUPS.reader,
  ...GROUPS.radio,
  ...GROUPS.sources,
  ...GROUPS.inventory,
  ...GROUPS.gen2,
  ...GROUPS.gpio,
  ...GROUPS.notifications,
  ...GROUPS.olderTags,
};

export type CommandName = keyof typeof COMMANDS;
export type Args<Name extends CommandName> = ArgsOf<(typeof COMMANDS)[Name]['request']>;
export type RequestValues<Name extends CommandName> = ValuesOf<(typeof COMMANDS)[Name]['request']>;
export type ReplyValues<Name extends CommandName> = ValuesOf<(typeof COMMANDS)[Name]['reply']>;

type Bare<Values, Key extends keyof Values = keyof Values> = Key extends unknown
  ? [Exclude<keyof Values, Key | 'flags'>] extends [never]
    ? Values[Key]
    : Key extends 'flags'
      ? never
      : Values
  : never;

/** The bare value where a reply has one, an object where it has several, and null where it has none. */
export type Result<Name extends CommandName> = Name extends 'Query_EPC_C1G2'
  ? boolean
  : (typeof COMMANDS)[Name]['reply'] extends readonly []
    ? null
    : Bare<ReplyValues<Name>>;

const rows = Object.entries(COMMANDS) as [CommandName, Command][];
const byCode = new Map(rows.map(([name, row]) => [row.code, name]));
const byName = new Map(
  rows.flatMap(([name, row]) => [name, ...(row.oldNames ?? [])].map((alias) => [alias.toLowerCase(), name] as const)),
);

export const rowOf = (name: CommandName): Command => COMMANDS[name];
export const commandOfCode = (code: number | undefined) => byCode.get(code ?? -1);

/** A command by today's name or an old one, in any case. */
export const commandName = {
  ...matching(/./, 'the name of a command, such as GetPower'),
  parse: (value: unknown) => (typeof value === 'string' ? byName.get(value.trim().toLowerCase()) : undefined),
};
