import { t, textOf } from '../editor/dom';
import { register } from '../editor/register';
import { tablePreview } from './editor/preview';
import { extras, settings } from './settings';

const preview = tablePreview('items', Object.keys(settings), 'preview');

register(settings, {
  ...extras,
  label: ({ file }) => textOf(file).split(/[\\/]/).at(-1) || t('palette'),
  // A file may be there by the time that the flow runs, so only a pasted table can make the node invalid.
  faults: { table: (raw, { table }) => (table === undefined ? t('invalid.table') : preview.faultOf(raw)) },
  prepare: preview.prepare,
});
