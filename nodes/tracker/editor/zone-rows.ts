// The table of zones in the dialog.
import { isBlank } from '../../../src/input';
import { zoneAntennas } from '../../../src/tracking/zones/zones';
import type { Known } from '../../common/settings';
import { button, el, option, t, textOf } from '../../editor/dom';
import { faultOf } from '../../editor/validate';

const COLUMNS = ['name', 'reader', 'antennas'] as const;

const zoneOf = (inputs: HTMLInputElement[]): Known =>
  Object.fromEntries(COLUMNS.map((column, i) => [column, inputs[i]!.value.trim()]));

/** What is wrong within one row, in the editor's language. */
export function rowFault({ name, reader, antennas }: Known): { column: string; text: string } | undefined {
  const list = textOf(antennas);
  if (isBlank(name) && !(isBlank(reader) && isBlank(list))) return { column: 'name', text: t('zones.name.fault') };
  if (list && faultOf(zoneAntennas, list)) return { column: 'antennas', text: t('zones.antennas.fault', { name }) };
}

/** The readers of this flow: each one's ID, and the name that its reads have. */
function localReaders(): Map<string, string> {
  const readers = new Map<string, string>();
  RED.nodes.eachConfig((node) => {
    if (node.type === 'caen-reader' && node.name) readers.set(node.id, node.name);
  });
  return readers;
}

/** A reader is typed by its name, since it may be in another Node-RED. */
export function zoneRows(saved: Known[], changed: () => void) {
  const readers = localReaders();
  const names = el('datalist', { id: 'caen-zone-readers' }, ...[...readers.values()].map((name) => option(name)));
  const body = el('div');
  const inputsOfRow = new Map<HTMLElement, HTMLInputElement[]>();

  function addRow(zone: Known): HTMLInputElement {
    const inputs = COLUMNS.map((column) => {
      const text = textOf(zone[column]);
      return el('input', {
        type: 'text',
        autocomplete: 'off',
        value: (column === 'reader' && readers.get(text)) || text,
        placeholder: t(`zones.${column}.blank`),
        'aria-label': t(`zones.${column}.label`),
        ...(column === 'reader' && { list: names.id }),
      });
    });
    const remove = button('trash', '', () => {
      row.remove();
      inputsOfRow.delete(row);
      changed();
    });
    remove.title = remove.ariaLabel = t('zones.remove');
    const row = el('div', { class: 'caen-zone' }, ...inputs, remove);
    inputsOfRow.set(row, inputs);
    body.append(row);
    return inputs[0]!;
  }

  saved.forEach(addRow);
  const add = button('plus', t('zones.add'), () => addRow({}).focus());
  add.id = 'caen-add-zone';
  const header = el(
    'div',
    { class: 'caen-zone caen-muted' },
    ...COLUMNS.map((name) => el('span', {}, t(`zones.${name}.label`))),
  );
  const value = (): Known[] =>
    [...inputsOfRow.values()].filter((inputs) => inputs.some((input) => input.value.trim() !== '')).map(zoneOf);
  function markFaults(): void {
    for (const inputs of inputsOfRow.values()) {
      const bad = rowFault(zoneOf(inputs))?.column;
      for (const [i, input] of inputs.entries()) input.classList.toggle('input-error', COLUMNS[i] === bad);
    }
  }
  const hint = el('div', { class: 'caen-hint' }, t('field.zones.hint'));
  return { element: el('div', {}, header, body, names, add, hint), value, markFaults };
}
