// What the simulated reader does for each command. The type makes a new row of the command table need one here.
import { Flag } from '../protocol/attributes';
import type { CommandName, ReplyValues, RequestValues } from '../protocol/commands';
import { hexOf } from '../protocol/frames';
import { PROTOCOLS, REGULATIONS } from '../protocol/names';
import { dateTime } from '../protocol/request-fields';
import type { Channels } from './channels';
import type { Device } from './device';
import { allPins } from './pins';
import { refuse } from './refusal';
import type { SimulatedTag } from './tag';

export interface Parts {
  device: Device;
  channels: Channels;
  info: { model: string; serial: string; firmware: string };
  /** The levels at the pins from outside. */
  inputs: number;
}

type Handlers = {
  [Name in CommandName]: (
    request: RequestValues<Name>,
    parts: Parts,
  ) => unknown extends ReplyValues<Name> ? unknown : ReplyValues<Name>;
};

const accepted = () => undefined;
const upTo = (max: number, value: number, code = 'BAD_PARAMETER_VALUE') => (value <= max ? value : refuse(code));

// The tags are Gen2. The commands for older kinds act on their user bank.
function bytesOf(tag: SimulatedTag, address: number, length: number): Buffer {
  return address + length > tag.banks[3].length
    ? refuse('BAD_TAG_ADDRESS')
    : tag.banks[3].subarray(address, address + length);
}

function writeBytes(tag: SimulatedTag, address: number, hex: string, byteMask?: number): void {
  const range = bytesOf(tag, address, hex.length / 2);
  if (range.some((_, i) => tag.lockedBytes.has(address + i))) refuse('TAG_LOCKED');
  for (const [i, byte] of Buffer.from(hex, 'hex').entries())
    if (byteMask === undefined || byteMask & (0x80 >> i)) range[i] = byte;
}

const write: Handlers['WriteTagData_EPC_C1G2'] = (r, { device }) =>
  device.tag(r).write(r.bank, r.address, r.data, r.password);
const programId: Handlers['ProgramID_EPC_C1G2'] = ({ source, id, nsi, password }, { device }) =>
  device.tag({ source }).writeEpc(id, nsi, password);

const triggerHasChannel: Handlers['CheckTriggerInChannel'] = (r, { channels }) => ({
  yes: channels.channel(r.channel) && channels.trigger(r.trigger).channels.has(r.channel),
});

export const HANDLERS: Handlers = {
  GetReaderInfo: (_, { info }) => info,
  GetFirmwareRelease: (_, { info }) => ({ release: info.firmware }),
  GetBatteryLevel: () => ({ percent: 100 }),
  SetDateTime: (r, { device }) => {
    const valid = dateTime.parse(r.dateTime) ?? refuse('BAD_TIME');
    device.clockOffset = Date.parse(`${valid.replace(' ', 'T')}Z`) - Date.now();
  },
  SetReaderOptions: accepted,
  PrintScreen: accepted,
  Login: (r, { device }) => (device.stored.adminPassword ?? r.password) === r.password || refuse('INVALID_PARAMETER'),
  Logout: accepted,
  SetAdminPassword: (r, { device }) => (device.stored.adminPassword = r.password),
  GetNetwork: (_, { device }) => device.stored.network,
  SetNetwork: (r, { device }) => (device.stored.network = r),
  SetRS232: (r) => upTo(2, Math.max(r.parity, r.flowControl, r.stopBits)),
  FirmwareUpgrade: accepted,

  GetPower: (_, { device }) => ({ milliwatts: device.power }),
  SetPower: (r, { device }) => device.antennaPower.fill((device.power = device.checkedPower(r.milliwatts))),
  GetReadPointPower: (r, { device }) => ({ milliwatts: device.antennaPower[device.antenna(r.readPoint)]! }),
  SetReadPointPower: (r, { device }) =>
    (device.antennaPower[device.antenna(r.readPoint)] = device.checkedPower(r.milliwatts)),
  GetProtocol: (_, { device }) => device.stored,
  SetProtocol: (r, { device }) => (device.stored.protocol = upTo(PROTOCOLS.length - 1, r.protocol, 'BAD_PROTOCOL')),
  GetBitRate: (_, { device }) => device.stored,
  SetBitRate: (r, { device }) => (device.stored.bitRate = upTo(26, r.bitRate)),
  GetRFRegulation: (_, { device }) => device.stored,
  SetRFRegulation: (r, { device }) => (device.stored.regulation = upTo(REGULATIONS.length - 1, r.regulation)),
  GetRFChannel: (_, { device }) => device.stored,
  SetRFChannel: (r, { device }) => (device.stored.channel = upTo(49, r.channel)),
  GetLBTMode: (_, { device }) => ({ enabled: Number(device.stored.lbt) }),
  SetLBTMode: (r, { device }) => (device.stored.lbt = r.enabled),
  RFOnOff: accepted,

  CheckReadPointStatus: (r, { device }) => (device.antenna(r.readPoint), { status: 0 }),
  MatchReadPointImpedance: (r, { device }) => ({ vswr: 1.1 + device.antenna(r.readPoint) / 10 }),
  CheckReadPointInSource: (r, { device }) => ({
    yes: device.source(r.source).antennas.includes(device.antenna(r.readPoint)),
  }),
  AddReadPointToSource: (r, { device }) => {
    const source = device.source(r.source);
    source.antennas = [...new Set([...source.antennas, device.antenna(r.readPoint)])].sort();
  },
  RemoveReadPointFromSource: (r, { device }) => {
    const [source, antenna] = [device.source(r.source), device.antenna(r.readPoint)];
    source.antennas = source.antennas.filter((each) => each !== antenna);
  },
  GetSourceConfig: (r, { device }) => ({ value: device.source(r.source).config[device.parameter(r.parameter)] ?? 0 }),
  SetSourceConfig: (r, { device }) =>
    (device.source(r.source).config[device.parameter(r.parameter, r.value)] = r.value),

  InventoryTag: ({ flags = 0, ...r }, { device }) => ({
    tags: device.inventories.once({ ...r, flags }, flags & Flag.framed ? 'open' : undefined),
    flags,
  }),
  RawReadIDs: (r, { device }) => ({ tags: device.inventories.once(r, 'cut') }),
  GetBufferedData: ({ from = 0, count = Infinity }, { device }) => ({
    tags: device.inventories.buffer.slice(from, from + count),
  }),
  GetBufferSize: (_, { device }) => ({ count: device.inventories.buffer.length }),
  ClearBuffer: (_, { device }) => (device.inventories.buffer = []),
  Query_EPC_C1G2: (r, { device }) => device.tag(r),
  QueryAck_EPC_C1G2: (r, { device }) => ({ id: device.tag(r).epc }),
  GetQ_EPC_C1G2: (_, { device }) => device.stored,
  SetQ_EPC_C1G2: (r, { device }) => (device.stored.q = upTo(15, r.q)),
  ResetSession_EPC_C1G2: (r, { device }) => {
    const { antennas, config } = device.source(r.source);
    for (const tag of device.field.tags) {
      if (antennas.some((antenna) => device.hear(tag, antenna))) tag.flags.reset(config.session!);
    }
  },
  GetDESB: (_, { device }) => ({ enabled: device.stored.desb }),
  SetDESB: (r, { device }) => (device.stored.desb = r.enabled),

  ReadTagData_EPC_C1G2: (r, { device }) => ({ data: device.tag(r).read(r.bank, r.address, r.length, r.password) }),
  WriteTagData_EPC_C1G2: write,
  BlockWriteTagData_EPC_C1G2: write,
  ProgramID_EPC_C1G2: programId,
  BlockProgramID_EPC_C1G2: programId,
  LockTag_EPC_C1G2: (r, { device }) => device.tag(r).lock(upTo(0xfffff, r.payload), r.password),
  KillTag_EPC_C1G2: (r, { device }) => device.tag(r).kill(r.password),
  ReadBlockPermalock_EPC_C1G2: (r, { device }) => ({
    data: device.tag(r).blockPermalock(r.bank, r.blockPointer, upTo(64, r.blockRange), r.password),
  }),
  LockBlockPermalock_EPC_C1G2: (r, { device }) =>
    device.tag(r).blockPermalock(r.bank, r.blockPointer, upTo(64, r.blockRange), r.password, r.blockMask),
  Untraceable_EPC_C1G2: (r, { device }) => {
    const tag = device.tag(r);
    if (!tag.secured(r.password)) refuse('INVALID_PARAMETER');
    tag.hidden = { tid: upTo(2, r.hideTid), user: r.hideUser };
  },
  // The tags hold no keys, so this answers with zeros.
  Authenticate_EPC_C1G2: (r, { device }) => (
    device.tag(r).secured(r.password),
    { data: '00'.repeat(upTo(128, r.replyLength)) }
  ),
  CustomCommand_EPC_C1G2: (r, { device }) => (upTo(128, r.replyLength), { data: device.tag(r).customCommand(r) }),

  GetIO: (_, { device: { habits, outputs, direction }, inputs }) => ({
    register: ((habits.hidesOutputs ? 0 : outputs & direction) | (inputs & ~direction)) & allPins(habits),
  }),
  SetIO: (r, { device }) => (device.outputs = r.register & device.direction),
  GetIODirection: (_, { device }) => ({ register: device.direction }),
  SetIODirection: (r, { device }) => device.setDirection(upTo(allPins(device.habits), r.register)),

  GetTriggers: (_, { channels }) => ({ names: [...channels.triggers.keys()] }),
  AllocateTrigger: (r, { channels }) => channels.allocateTrigger(r.trigger, r.timer, r.ioValue),
  DeallocateTrigger: (r, { channels }) => channels.deallocateTrigger(r.trigger),
  GetChannels: (_, { channels }) => ({ names: [...channels.channels.keys()] }),
  AllocateChannel: (r, { channels }) => channels.allocateChannel(r.channel, r.host, r.port),
  DeallocateChannel: (r, { channels }) => channels.deallocateChannel(r.channel),
  AddSourceToChannel: (r, { device, channels }) =>
    device.source(r.source) && channels.channel(r.channel).sources.add(r.source),
  RemoveSourceFromChannel: (r, { channels }) =>
    channels.channel(r.channel).sources.delete(r.source) || refuse('SOURCE_NOT_IN_CHANNEL'),
  AddReadTrigger: (r, { device, channels }) =>
    device.source(r.source) && channels.trigger(r.trigger).sources.add(r.source),
  RemoveReadTrigger: (r, { channels }) =>
    channels.trigger(r.trigger).sources.delete(r.source) || refuse('SOURCE_NOT_FOUND'),
  AddNotifyTrigger: (r, { channels }) =>
    channels.channel(r.channel) && channels.trigger(r.trigger).channels.add(r.channel),
  RemoveNotifyTrigger: (r, { channels }) =>
    channels.trigger(r.trigger).channels.delete(r.channel) || refuse('CHANNEL_NOT_FOUND'),
  CheckSourceInChannel: (r, { channels }) => ({ yes: channels.channel(r.channel).sources.has(r.source) }),
  CheckSourceInTrigger: (r, { channels }) => ({ yes: channels.trigger(r.trigger).sources.has(r.source) }),
  CheckTriggerInChannel: triggerHasChannel,
  CheckChannelInTrigger: triggerHasChannel,
  GetChannelStatus: (r, { channels }) => ({ yes: channels.channel(r.channel).sources.size > 0 }),
  GetChannelData: (r, { channels }) => ({ tags: channels.channel(r.channel).events.splice(0) }),
  GetEventMode: (_, { device }) => ({ mode: device.stored.eventMode }),
  SetEventMode: (r, { device }) => (device.stored.eventMode = upTo(2, r.mode)),

  ReadTagData: (r, { device }) => ({ data: hexOf(bytesOf(device.tag(r), r.address, r.length)) }),
  WriteTagData: (r, { device }) => writeBytes(device.tag(r), r.address, r.data),
  BlockWriteTag: (r, { device }) => writeBytes(device.tag(r), r.address, r.data, r.byteMask),
  LockTag: (r, { device }) => device.tag(r).lockedBytes.add(r.address),
  GroupSelectUnselect: ({ source, operation }, { device }) => (upTo(7, operation), { id: device.tag({ source }).epc }),
  ProgramID: ({ source, id }, { device }) => device.tag({ source }).writeEpc(id, 0),
  KillTag: (r, { device }) => device.tag(r).kill(r.password.toString(16).toUpperCase().padStart(8, '0')),
  E119ProgramID: (r, { device }) => device.tag(r).writeEpc(r.newId, 0),
};
