import { choice, text } from '../../src/input';
import { tableSource } from '../../src/tables/source';
import { all, type Extras, type Known, type Table } from '../common/settings';
import { quantityColumn } from './setting';

// prettier-ignore
const CODE_PAGES = [
  'windows-1252', 'windows-1250', 'windows-1251', 'windows-1253', 'windows-1254', 'windows-1257', 'macintosh',
  'shift_jis', 'gbk', 'big5', 'euc-kr',
];

export const settings = all({ fixed: true }, {
  file: { input: text, icon: 'file-excel-o' },
  table: { input: tableSource, widget: 'textarea', when: (known: Known) => !known.file, icon: 'table' },
  quantityColumn,
  codePage: {
    input: choice(CODE_PAGES),
    blank: true,
    when: (known: Known) => !!known.file,
    more: true,
    icon: 'language',
  },
} satisfies Table);

export const extras: Extras = { isConfig: true, slots: { preview: 'table' } };
