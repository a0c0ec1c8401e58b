// Tests of choosing tags. They only read, and send no password.
import { hasCode } from '../../errors';
import type { Args } from '../../protocol/commands';
import { UNSUPPORTED } from '../../protocol/results';
import { EPC_FIRST_BIT } from '../inventory';
import { refused, resultIn, SOURCE, type Bench, type Test } from './bench';
import { open, verdict, type Answer } from './findings';

const [ALL, SELECTED] = [0, 3];
const ON_EPC = { maskBank: 'epc', maskAddress: EPC_FIRST_BIT };

const inverted = (hex: string) => hex.replace(/./g, (digit) => (15 - parseInt(digit, 16)).toString(16));

/** A mask works if the tag answers to its own EPC, and not to another. */
async function maskWorks(bench: Bench, selected: number, where: Args<'InventoryTag'> = {}): Promise<Answer> {
  const { id } = bench.known.tag!;
  return bench.with({ selected }, async (missed) => {
    if (selected !== ALL && missed.includes('selected')) return verdict(false, 'SetSourceConfig');
    const own = await bench.round({ ...where, mask: id });
    if (refused(own)) return verdict(false, resultIn(own));
    const other = await bench.records({ ...where, mask: inverted(id) });
    if (other.some((record) => record.id === id)) return verdict(false);
    return own.some((record) => record.id === id) ? verdict(true) : open('failed');
  });
}

export const masks: Test = {
  asks: ['maskWithAll', 'maskWithSelected', 'selectedHides', 'maskBank', 'tagByMask'],
  needsTag: true,
  async run(bench) {
    const { id } = bench.known.tag!;
    const [maskWithAll, maskWithSelected] = [await maskWorks(bench, ALL), await maskWorks(bench, SELECTED)];
    const selected = maskWithAll.answer === 'yes' ? ALL : SELECTED;
    const maskBank = await maskWorks(bench, selected, ON_EPC);
    // The mask that the tag did not match has left it unselected.
    const selectedHides = await bench.with({ selected: SELECTED }, async (missed) =>
      missed.includes('selected')
        ? open('notTold')
        : verdict(!(await bench.records()).some((record) => record.id === id)),
    );
    const tagByMask = await bench.with({ selected }, async () => {
      const read = (mask: string) =>
        bench.ask('ReadTagData_EPC_C1G2', { source: SOURCE, ...ON_EPC, mask, bank: 'epc', address: 2, length: 2 });
      const own = await read(id);
      if (hasCode(own, 'TAG_NOT_PRESENT')) return open('failed', resultIn(own));
      return verdict(!refused(own) && refused(await read(inverted(id))), resultIn(own));
    });
    return { maskWithAll, maskWithSelected, selectedHides, maskBank, tagByMask };
  },
};

/** Any other refusal may be the tag's. */
function understood(outcome: unknown): Answer {
  if (!refused(outcome)) return verdict(true);
  return UNSUPPORTED.includes(outcome.code) ? verdict(false, resultIn(outcome)) : open('failed', resultIn(outcome));
}

export const tagCommands: Test = {
  asks: ['queryAck', 'blockLockId'],
  needsTag: true,
  run: (bench) =>
    bench.with({}, async () => {
      const blocks = { source: SOURCE, id: bench.known.tag!.id, bank: 'user', blockPointer: 0, blockRange: 1 };
      return {
        queryAck: understood(await bench.ask('QueryAck_EPC_C1G2', { source: SOURCE })),
        blockLockId: understood(await bench.ask('ReadBlockPermalock_EPC_C1G2', blocks)),
      };
    }),
};
