// Shows what the runtime makes of a table, so that a misread column shows before a pallet does.
import { isBlank } from '../../../src/input';
import type { Known } from '../../common/settings';
import { el, t } from '../../editor/dom';
import type { Form } from '../../editor/form';
import { request, RequestFailure } from '../../editor/request';
import type { Preview } from '../api';

/** The user has stopped typing. */
const PAUSE_MS = 250;

function gridOf({ columns, sample }: Preview): HTMLElement {
  const header = columns.map(({ name, role }) => el('th', {}, name, el('small', {}, role ? t(`preview.${role}`) : '')));
  const rows = sample.map((cells) => el('tr', {}, ...cells.map((cell) => el('td', {}, cell))));
  return el('div', { class: 'caen-grid' }, el('table', {}, el('tr', {}, ...header), ...rows));
}

function summaryOf(kind: string, { rows, tags, entries, sheet, encoding }: Preview): string {
  if (kind === 'lists') return t('summary', { tags, entries });
  const origin = sheet === undefined ? encoding?.toUpperCase() : t('preview.sheet', { sheet });
  return [t('preview.rows', { count: rows, rows: rows.toLocaleString() }), origin].filter(Boolean).join(', ');
}

/** `names` are the settings that the table depends on, and `row` is where the preview goes. */
export function tablePreview(kind: 'items' | 'lists', names: string[], row: string) {
  const bodyOf = (raw: Known) => Object.fromEntries(names.map((name) => [name, raw[name] ?? '']));
  const keyOf = (raw: Known) => JSON.stringify(bodyOf(raw));
  /** The last fault found in each node's pasted text. */
  const faults = new Map<string, { key: string; text: string }>();
  const faultOf = (raw: Known) => [...faults.values()].find(({ key }) => key === keyOf(raw))?.text;

  function prepare(form: Form): void {
    const box = el('div', { class: 'caen-preview', id: kind === 'lists' ? 'caen-expected' : 'caen-items' });
    form.row(row).append(box);
    let asked: string | undefined;
    let timer: number | undefined;

    async function ask(raw: Known, key: string): Promise<void> {
      const answer = await request<Preview>(`${kind}/preview`, { ...bodyOf(raw), id: form.node.id }).catch(
        (error: Error) => error,
      );
      if (key !== asked) return;
      faults.delete(form.node.id);
      if (!(answer instanceof Error)) {
        const summary = el('div', { class: 'caen-hint' }, summaryOf(kind, answer));
        box.replaceChildren(summary, ...(answer.columns.length > 0 ? [gridOf(answer)] : []));
      } else if (answer instanceof RequestFailure && isBlank(raw.file)) {
        faults.set(form.node.id, { key, text: answer.message });
        box.replaceChildren();
      } else box.replaceChildren(el('div', { class: 'caen-fault' }, answer.message));
      // Node-RED validates a field when it changes.
      if (box.isConnected) $(form.control(kind === 'lists' ? 'expected' : 'table')).trigger('change');
    }

    form.onChange(() => {
      const raw = form.raw();
      const key = keyOf(raw);
      if (key === asked) return;
      const wait = asked === undefined ? 0 : PAUSE_MS;
      asked = key;
      clearTimeout(timer);
      if ([raw.file, raw.table, raw.expected].every(isBlank)) box.replaceChildren();
      else timer = window.setTimeout(() => void ask(raw, key), wait);
    });
  }
  return { prepare, faultOf };
}

const list = tablePreview('lists', ['expected', 'quantityColumn'], 'expected');

/** For a node that has `listSettings`. */
export const listPreview = { prepare: list.prepare, faults: { expected: list.faultOf } };
