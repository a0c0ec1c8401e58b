import { t } from '../editor/dom';
import { register } from '../editor/register';
import { topicFault } from '../editor/topic';
import { listPreview } from '../items/editor/preview';
import { extras, settings } from './settings';

const FIELDS = ['portal', 'direction', 'complete', 'id', 'interrupted', 'count', 'closedBy', 'start', 'end', 'tags'];

register(settings, {
  ...extras,
  outputs: 2,
  label: ({ trigger }) => t(`label.${String(trigger)}`),
  outputLabels: () => ['port.complete', 'port.incomplete'],
  faults: {
    ...listPreview.faults,
    topic: ({ topic }) => topicFault(topic, FIELDS),
    inner: (_, { outer = [], inner = [] }) =>
      (inner as number[]).some((each) => (outer as number[]).includes(each)) && t('invalid.sides'),
  },
  prepare: listPreview.prepare,
});
