import { register } from '../editor/register';
import { addDbm, addPortPicker, addTest, addTwinWarning, saveOutputs } from './editor/dialog';
import { addSidebar, removeSidebar } from './editor/sidebar/tab';
import { readerLabel } from './editor/request';
import { extras, settings } from './settings';

register(settings, {
  ...extras,
  label: (_, node) => readerLabel(node),
  prepare(form) {
    addDbm(form);
    addPortPicker(form);
    addTest(form);
    addTwinWarning(form);
    saveOutputs(form);
  },
  onpaletteadd: addSidebar,
  onpaletteremove: removeSidebar,
});
