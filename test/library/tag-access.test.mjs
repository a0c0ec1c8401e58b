import { describe, expect, it } from 'vitest';
import { codeOf, EPC, failure, OTHER, rig } from '../support/rig.mjs';
import { hex } from '../support/vectors.mjs';

const WRITE = 'WriteTagData_EPC_C1G2';
const user = { epc: EPC, bank: 'user' };
const pattern = Buffer.from(Array.from({ length: 512 }, (_, i) => (i * 7 + 1) % 251));
const password = '0BADCAFE';
const allowIrreversible = true;

describe('reading', () => {
  it.each([
    [0, 1],
    [1, 1],
    [3, 4],
    [1, 300],
    [384, 128],
    [5, undefined],
  ])('from byte %i, %s bytes', async (address, length) => {
    const { reader, tag } = await rig();
    pattern.copy(tag.banks[3]);
    expect((await reader.read({ ...user, address, length })).data).toEqual(
      pattern.subarray(address, length && address + length),
    );
  });

  it.each([
    ['reserved', 8],
    ['epc', 36],
    ['tid', 12],
  ])('finds the end of the %s bank', async (bank, size) => {
    const { reader } = await rig();
    expect((await reader.read({ epc: EPC, bank })).data).toHaveLength(size);
  });

  it.each([202, 204])('does not take a tag that fades with result %i for the end of its bank', async (result) => {
    const { reader, sim } = await rig();
    let reads = 0;
    sim.faults.each = () => (++reads > 1 ? { result } : undefined);
    expect((await failure(reader.read(user))).details.resultCode).toBe(result);
  });
});

describe('writing', () => {
  it.each([
    [0, 2],
    [1, 1],
    [1, 2],
    [2, 3],
    [3, 300],
  ])('at byte %i, %i bytes, changes no other', async (address, length) => {
    const { reader, tag } = await rig();
    pattern.copy(tag.banks[3]);
    expect(await reader.write({ ...user, address, data: Buffer.alloc(length, 0xff) })).toEqual({
      epc: EPC,
      bytesWritten: length,
    });
    expect(tag.banks[3]).toEqual(Buffer.from(pattern).fill(0xff, address, address + length));
  });

  it('notices a write that did not take, unless told not to look', async () => {
    const { reader, sim, tag } = await rig();
    sim.faults.once(WRITE, { reply: (reply) => (tag.banks[3].fill(0), reply) }, 2);
    expect(await codeOf(reader.write({ ...user, data: 'CAFE' }))).toBe('VERIFY_FAILED');
    expect(await reader.write({ ...user, data: 'CAFE', verify: false })).toMatchObject({ bytesWritten: 2 });
  });

  it('says how far a long write got, and does not repeat the part that failed', async () => {
    const { reader, sim, sent } = await rig();
    sim.faults.once(WRITE, {});
    sim.faults.once(WRITE, { result: 203 });
    const error = await failure(reader.write({ ...user, address: 1, data: pattern.subarray(0, 300) }));
    expect(error).toMatchObject({
      code: 'WRITE_FAILED',
      message: expect.stringContaining('127 of 300 bytes'),
      cause: { bytesWritten: 127 },
    });
    expect(sent(WRITE)).toHaveLength(1);
  });

  it.each([
    ['CD'.repeat(12), '3125'],
    ['CAFE0001', '1125'],
    ['AB'.repeat(16), '4125'],
  ])('the EPC %s changes only the length bits of the PC', async (epc, pc) => {
    const { reader, tag, sent } = await rig();
    tag.write(1, 2, '3125');
    expect(await reader.write({ epc: EPC, target: 'epc', data: epc })).toMatchObject({ epc });
    expect([tag.epc, tag.pc, sent('ReadTagData_EPC_C1G2').at(-1).id]).toEqual([epc, pc, epc]);
    expect(sent(WRITE)).toHaveLength(1);
  });

  it.each([
    ['31A1', OTHER, '3000'],
    ['35A1', '3674257BF6B7A659B2C2BF100000000000000000000000000000', '6C00'],
    ['3001', OTHER, '3001'],
  ])('over the PC word %s, the GS1 EPC %s leaves %s', async (before, epc, pc) => {
    const { reader, tag } = await rig();
    tag.write(1, 2, before);
    await reader.write({ epc: EPC, target: 'epc', data: epc });
    expect([tag.epc, tag.pc]).toEqual([epc, pc]);
  });

  it.each([
    [{ target: 'epc', data: OTHER }, 203, true],
    [{ bank: 'epc', address: 4, data: OTHER }, 211, true],
    [{ target: 'epc', data: OTHER }, 209, false],
    [{ bank: 'user', data: OTHER }, 203, false],
  ])('%j that fails with %i says that the EPC may have changed: %s', async (options, result, says) => {
    const { reader, sim } = await rig();
    sim.faults.once(WRITE, { result });
    const { message } = await failure(reader.write({ epc: EPC, ...options }));
    expect(message.includes('The EPC may have changed in part')).toBe(says);
  });

  it('an EPC that does not fit touches nothing', async () => {
    const { reader, sent } = await rig();
    expect(await codeOf(reader.write({ epc: EPC, target: 'epc', data: 'AB'.repeat(40) }))).toBe('BAD_TAG_ADDRESS');
    expect(sent(WRITE)).toEqual([]);
  });

  it('into the EPC bank as memory follows the tag to its new EPC', async () => {
    const { reader } = await rig();
    expect(await reader.write({ epc: EPC, bank: 'epc', address: 15, data: '86' })).toMatchObject({ epc: OTHER });
    expect(await codeOf(reader.write({ epc: OTHER, bank: 'epc', data: 'CAFE' }))).toBe('INVALID_INPUT');
  });

  it('a password checks with the new one', async () => {
    const { reader, tag } = await rig();
    await reader.write({ epc: EPC, target: 'accessPassword', data: password });
    await reader.lock({ epc: EPC, password, locks: { accessPassword: 'lock' } });
    await reader.write({ epc: EPC, password, target: 'killPassword', data: '11112222' });
    await reader.write({ epc: EPC, password, target: 'accessPassword', data: '33334444' });
    expect(hex(tag.banks[0])).toBe('1111222233334444');
  });
});

describe('the only tag in the field', () => {
  const commission = { only: true, target: 'epc', data: OTHER };

  it('is written by its EPC, though two antennas see it', async () => {
    const { reader, sim, tag, sent } = await rig();
    sim.field.add({ epc: EPC }, [0, 1]);
    await reader.write(commission);
    expect([tag.epc, sent('ProgramID_EPC_C1G2')]).toEqual([OTHER, []]);
  });

  it.each([
    ['none', 'TAG_NOT_PRESENT', (field) => field.remove()],
    ['two', 'MULTIPLE_TAGS', (field) => field.add()],
    ['two with one EPC', 'MULTIPLE_TAGS', (field) => field.add({ epc: EPC, tid: 'E28011602000000000000002' }, [1])],
    [
      'two with one EPC and no TIDs',
      'MULTIPLE_TAGS',
      (field) => (field.add({ epc: EPC, tid: 'E2801160' }), field.tags.forEach((tag) => (tag.hidden.tid = 2))),
    ],
  ])('is refused when there are %s', async (_, code, arrange) => {
    const { reader, sim, log } = await rig();
    arrange(sim.field);
    expect(await codeOf(reader.write(commission))).toBe(code);
    expect(log.commands.filter(({ name }) => /Write|Program/.test(name))).toEqual([]);
  });

  it('gets ProgramID only when it has no EPC to be named by', async () => {
    const { reader, tag, sent } = await rig();
    tag.write(1, 2, '0000');
    await reader.write(commission);
    expect([tag.epc, sent('ProgramID_EPC_C1G2').length]).toEqual([OTHER, 1]);
  });
});

describe('a mask', () => {
  const twin = { epc: EPC, tid: 'E28011602000000000000002' };

  it('picks one of two tags that share an EPC, for a write, a read and a lock', async () => {
    const { reader, sim, tag } = await rig();
    const wanted = sim.field.add(twin, [0], -70);
    const byTid = { mask: twin.tid, maskBank: 'tid' };
    await reader.write({ ...byTid, bank: 'user', data: 'CAFE' });
    expect(await reader.read({ ...byTid, bank: 'user', length: 2 })).toEqual({
      epc: EPC,
      data: Buffer.from('CAFE', 'hex'),
    });
    await reader.lock({ ...byTid, locks: { user: 'lock' } });
    expect([wanted.locks & 3, tag.locks & 3, tag.banks[3][0]]).toEqual([2, 0, 0]);
  });

  it('that fits two tags is refused', async () => {
    const { reader, sim } = await rig();
    sim.field.add(twin);
    expect(await codeOf(reader.write({ mask: 'E280', maskBank: 'tid', bank: 'user', data: 'CAFE' }))).toBe(
      'MULTIPLE_TAGS',
    );
  });
});

describe('locking', () => {
  it('follows the Gen2 rules', async () => {
    const { reader, sent } = await rig({}, {}, (sim) => sim.field.tags[0].write(0, 4, password));
    expect(await codeOf(reader.lock({ epc: EPC, locks: { user: 'lock' } }))).toBe('INVALID_PARAMETER');
    await reader.lock({ epc: EPC, password, locks: { user: 'lock' } });
    expect(sent('LockTag_EPC_C1G2').at(-1).payload).toBe(0x00c02);
    expect(await codeOf(reader.write({ ...user, data: 'CAFE' }))).toBe('TAG_LOCKED');
    await reader.write({ ...user, password, data: 'CAFE' });
    await reader.lock({ epc: EPC, password, locks: { user: 'permalock', killPassword: 'lock' }, allowIrreversible });
    expect(sent('LockTag_EPC_C1G2').at(-1).payload).toBe(0xc0e03);
    expect(await codeOf(reader.write({ ...user, password, data: 'CAFE' }))).toBe('TAG_LOCKED');
    expect(await codeOf(reader.lock({ epc: EPC, password, locks: { user: 'unlock' } }))).toBe('TAG_LOCKED');
    expect(await codeOf(reader.read({ epc: EPC, bank: 'reserved' }))).toBe('TAG_LOCKED');
  });

  it('kills only with the kill password, which is never zero', async () => {
    const { reader, tag } = await rig();
    expect(await codeOf(reader.kill({ epc: EPC, password: '00000000', allowIrreversible }))).toBe('INVALID_INPUT');
    expect(await codeOf(reader.kill({ epc: EPC, password, allowIrreversible }))).toBe('KILL_FAILED');
    tag.write(0, 0, password);
    await reader.kill({ epc: EPC, password, allowIrreversible });
    expect(await reader.inventory()).toEqual([]);
  });

  it('locks blocks for ever', async () => {
    const { reader, sent } = await rig();
    await reader.blockPermalock({ epc: EPC, blocks: [1, 17], allowIrreversible });
    expect(sent('LockBlockPermalock_EPC_C1G2')).toMatchObject([
      { id: EPC, blockPointer: 0, blockRange: 2, blockMask: '40004000' },
    ]);
    await reader.write({ ...user, data: 'CAFE' });
    expect(await codeOf(reader.write({ ...user, address: 16, data: 'CAFE' }))).toBe('TAG_LOCKED');
  });
});

it('sends nothing irreversible without leave', async () => {
  const { reader, log } = await rig();
  const id = EPC;
  const commands = {
    KillTag_EPC_C1G2: { id, password },
    KillTag: { id, password: 1 },
    LockTag: { id, address: 8 },
    ProgramID: { id, password: 1, lock: true },
    LockTag_EPC_C1G2: { id, payload: 0x00c03 },
    G2Lock: { id, payload: 0x40100 },
    LockBlockPermalock_EPC_C1G2: { id, bank: 3, blockPointer: 0, blockRange: 1, blockMask: '8000' },
    FirmwareUpgrade: { server: '127.0.0.1', file: 'fw.bin' },
    SetNetwork: { address: '127.0.0.1', netmask: '255.0.0.0', gateway: '127.0.0.1' },
    SetRS232: { baudRate: 9600 },
    SetAdminPassword: { password },
    SetRFRegulation: { regulation: 'FCC' },
    RFOnOff: { on: true },
  };
  const attempts = [
    ...['permalock', 'permaunlock'].map((user) => reader.lock({ epc: EPC, locks: { user } })),
    reader.kill({ epc: EPC, password }),
    reader.blockPermalock({ epc: EPC, blocks: [0] }),
    ...Object.entries(commands).map(([name, args]) => reader.command(name, args)),
  ];
  expect(await Promise.all(attempts.map(codeOf))).toEqual(attempts.map(() => 'NOT_ALLOWED'));
  await reader.command('RFOnOff', { on: false });
  expect(log.commands.slice(2).map(({ name }) => name)).toEqual(['RFOnOff']);
});
