import { date, disposition, gln, pallet, place, step, timeZone, zonePlaces } from '../../src/epcis/inputs';
import { CUSTOMS, TRANSACTION_TYPES } from '../../src/epcis/vocabulary';
import { boolean, choice, text } from '../../src/input';
import { all, type Extras, type Known, type Table } from '../common/settings';

const allow = { input: boolean, default: false, fixed: true } as const;
const aggregates = ({ bizStep }: Known) => CUSTOMS[String(bizStep)]?.aggregation === true;

export const settings = {
  readPoint: { input: place, icon: 'crosshairs' },
  bizLocation: { input: place, icon: 'map-marker' },
  bizStep: { input: step, icon: 'step-forward' },
  disposition: { input: disposition, icon: 'flag-o' },
  parentID: { input: pallet, when: aggregates, icon: 'cubes' },
  format: { input: choice(['event', 'document']), default: 'event', fixed: true, icon: 'file-code-o' },
  unknownTags: { input: choice(['raw', 'omit']), default: 'raw', fixed: true, icon: 'question-circle-o' },
  ...all({ more: true }, {
    bizStepIn: { input: step, icon: 'sign-in' },
    dispositionIn: { input: disposition, icon: 'flag-o' },
    zones: { input: zonePlaces, widget: 'textarea', fixed: true, icon: 'th-large' },
    timeZone: { input: timeZone, icon: 'globe' },
    bizTransaction: { input: text, icon: 'file-text-o' },
    bizTransactionType: { input: choice(TRANSACTION_TYPES), blank: true, icon: 'files-o' },
    issuerGln: { input: gln, icon: 'building-o' },
    sourceLocation: { input: place, icon: 'upload' },
    destinationLocation: { input: place, icon: 'download' },
    lotNumber: { input: text, icon: 'hashtag' },
    itemExpirationDate: { input: date, icon: 'calendar' },
    allowEmpty: allow,
    allowUnknownDirection: allow,
    allowInterrupted: allow,
    allowDoubtful: allow,
  } satisfies Table),
} satisfies Table;

export const extras: Extras = { standalone: true };
