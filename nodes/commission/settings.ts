import { gtin14 } from '../../src/identity/encode';
import { assertCheckDigit } from '../../src/identity/keys';
import { boolean, integer, isRecord, type Input } from '../../src/input';
import { lockChoices } from '../../src/protocol/lock';
import { all, type Extras, type Known, type Table } from '../common/settings';
import { allowIrreversible, tagSettings } from '../common/tag-settings';
import { settings as epc } from '../epc/settings';

export const gtinInput: Input<string> = {
  kind: 'text',
  needs: '8, 12, 13 or 14 digits',
  parse(value) {
    const digits = isRecord(value) ? '' : gtin14(value);
    if (!/^\d{14}$/.test(digits)) return;
    assertCheckDigit('gtin', digits);
    return digits;
  },
};

const serial = { input: integer(0, 999_999_999_999_999), fixed: true } as const;

/** A setting of the GS1 node, as it is when that node encodes. */
const encoding = <T extends { when(known: Known): boolean }>(setting: T) => ({
  ...setting,
  when: (known: Known) => setting.when({ ...known, direction: 'encode' }),
});

export const settings = {
  // It is first, since the rows that follow depend on it.
  scheme: { ...encoding(epc.scheme), more: true },
  gtin: { input: gtinInput, icon: 'barcode' },
  companyPrefixLength: encoding(epc.companyPrefixLength),
  filter: encoding(epc.filter),
  firstSerial: { ...serial, default: 1, icon: 'sort-numeric-asc' },
  wait: { input: boolean, default: false, fixed: true },
  overwrite: { input: boolean, default: false, fixed: true },
  locks: { input: lockChoices, initial: {}, widget: 'custom' },
  allowIrreversible,
  ...all({ more: true }, {
    lastSerial: { ...serial, icon: 'step-forward' },
    companyPrefixes: encoding(epc.companyPrefixes),
    hostname: encoding(epc.hostname),
    source: tagSettings.source,
  } satisfies Table),
} satisfies Table;

export const extras: Extras = {
  passwords: { password: 'overwrite' },
  slots: { next: 'firstSerial', warning: 'locks' },
};
