// Registers a node with the editor, from its table of settings.
import { isBlank } from '../../src/input';
import type { Extras, Known, Table } from '../common/settings';
import { t, textOf } from './dom';
import { Form } from './form';
import type { Layout } from './layout';
import { faultOfSetting, resolve, type Faults } from './validate';

export interface Editor extends Extras {
  /** Says what the node does, where it has no name. `known` has the settings in their proper form. */
  label(known: Known, node: EditorNode): string;
  inputs?: number;
  outputs?: number;
  /** The keys of its output labels. */
  outputLabels?(known: Known): string[];
  prepare?(form: Form): void;
  faults?: Faults;
  onpaletteadd?(): void;
  onpaletteremove?(): void;
}

/** The palette's groups. Node-RED finds their names in the catalogue as `palette.label.<group>`, and orders nodes as package.json does. */
const [TALKS_TO_READER, WORKS_WITH_READS] = ['RFID_reader', 'RFID_data'];
const COLOUR = '#8fc9c0';

/** What a label shows for a setting: its value, or the message property that it comes from. */
export const shownAs = (node: EditorNode, name: string, otherwise = '') =>
  isBlank(node[name]) ? otherwise : `${node[`${name}Type`] === 'msg' ? 'msg.' : ''}${textOf(node[name])}`;

export function register(settings: Table, editor: Editor): void {
  const layout: Layout = { ...editor, type: NODE_TYPE, settings };
  const { type, passwords = {}, standalone, isConfig } = layout;
  let open: Form | undefined;
  const defaults: Record<string, object> = { name: { value: '' } };
  if (!standalone && !isConfig) defaults.reader = { value: '', type: 'caen-reader', required: true };

  for (const [name, setting] of Object.entries(settings)) {
    if (setting.refers) {
      defaults[name] = { value: '', type: setting.refers, required: false };
      continue;
    }
    const value = setting.initial ?? setting.default ?? '';
    defaults[name] = {
      value: typeof value === 'number' ? String(value) : value,
      // Node-RED takes text for the fault only from a function of two parameters.
      // eslint-disable-next-line @typescript-eslint/no-unused-vars
      validate(this: EditorNode, _value: unknown, _options: unknown) {
        const raw = open?.node.id === this.id ? open.raw() : this;
        const fault = faultOfSetting(settings, name, raw, editor.faults);
        return fault ? `${t(`field.${name}.label`)}: ${fault}` : true;
      },
    };
    if (setting.typed) defaults[`${name}Type`] = { value: 'value' };
  }

  const close = () => (open = undefined);
  const knownOf = (node: EditorNode) => resolve(settings, node).known;
  RED.nodes.registerType(type, {
    category: isConfig ? 'config' : standalone ? WORKS_WITH_READS : TALKS_TO_READER,
    color: COLOUR,
    icon: `${type}.svg`,
    defaults,
    ...(layout.passwords && {
      credentials: Object.fromEntries(Object.keys(passwords).map((name) => [name, { type: 'password' }])),
    }),
    ...(!isConfig && {
      inputs: editor.inputs ?? 1,
      outputs: editor.outputs ?? 1,
      inputLabels: () => t('port.input'),
      outputLabels(this: EditorNode, index: number) {
        return t(editor.outputLabels?.(knownOf(this))[index] ?? 'port.output');
      },
    }),
    paletteLabel: () => t('palette'),
    label(this: EditorNode) {
      return this.name || editor.label(knownOf(this), this);
    },
    labelStyle(this: EditorNode) {
      return this.name ? 'node_label_italic' : '';
    },
    oneditprepare(this: EditorNode) {
      open = new Form(layout, this, editor.faults);
      editor.prepare?.(open);
      open.reveal();
      open.refresh();
    },
    oneditsave() {
      open?.save();
      close();
    },
    oneditcancel: close,
    oneditdelete: close,
    onpaletteadd: () => editor.onpaletteadd?.(),
    onpaletteremove: () => editor.onpaletteremove?.(),
  });
}
