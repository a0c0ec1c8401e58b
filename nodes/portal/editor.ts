import type { Expected } from '../../src/tables/expected';
import { el, t } from '../editor/dom';
import { register } from '../editor/register';
import { topicFault } from '../editor/topic';
import { extras, settings } from './settings';

const FIELDS = ['portal', 'direction', 'complete', 'id', 'interrupted', 'count', 'closedBy', 'start', 'end', 'tags'];

register(settings, {
  ...extras,
  outputs: 2,
  label: ({ trigger }) => t(`label.${String(trigger)}`),
  outputLabels: () => ['port.complete', 'port.incomplete'],
  faults: {
    topic: ({ topic }) => topicFault(topic, FIELDS),
    inner: (_, { outer = [], inner = [] }) =>
      (inner as number[]).some((each) => (outer as number[]).includes(each)) && t('invalid.sides'),
  },
  prepare(form) {
    // What it made of the pasted text, so that a misread line shows before a pallet does.
    const summary = el('div', { class: 'caen-hint', id: 'caen-expected' });
    form.row('expected').append(summary);
    form.onChange(({ expected }) => {
      const list = (expected ?? []) as Expected[];
      const count = list.reduce((sum, item) => sum + ('quantity' in item ? item.quantity : 1), 0);
      summary.textContent = list.length > 0 ? t('summary', { tags: count, entries: list.length }) : '';
    });
  },
});
