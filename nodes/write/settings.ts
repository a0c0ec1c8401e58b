import { boolean, choice } from '../../src/input';
import { all, is, type Known, type Extras, type Table } from '../common/settings';
import { memorySettings, tagSettings } from '../common/tag-settings';
import { template } from '../common/template';

const memory = is('target', 'memory');
export const writesPassword = is('target', 'accessPassword', 'killPassword');

export const settings = {
  ...tagSettings,
  target: { input: choice(['memory', 'epc', 'accessPassword', 'killPassword']), default: 'memory', icon: 'pencil' },
  ...all({ when: memory }, memorySettings),
  // A password is a credential or comes in the message. It is never a property of the flow.
  dataType: {
    input: choice(['msg', 'template']),
    default: 'msg',
    fixed: true,
    widget: 'none',
    when: (known: Known) => !writesPassword(known),
  },
  data: {
    input: template,
    default: 'payload',
    fixed: true,
    icon: 'ellipsis-h',
    when: (known: Known) => !writesPassword(known),
  },
  format: {
    input: choice(['hex', 'text', 'string']),
    default: 'hex',
    when: is('target', 'memory', 'epc'),
    icon: 'font',
  },
  verify: { input: boolean, default: true },
} satisfies Table;

export const extras: Extras = {
  passwords: { newPassword: 'format', password: 'format' },
  slots: { warning: 'address' },
};
