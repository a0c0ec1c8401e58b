// The setting `locks` as one list for each area of a tag.
import { isRecord } from '../../src/input';
import { lockChoices, type LockArea, type Locks } from '../../src/protocol/lock';
import type { Known } from '../common/settings';
import { choose, el, option, row, t, textOf } from './dom';
import type { Form } from './form';

const OFFERED = ['', 'lock', 'unlock', 'permalock', 'permaunlock'];

export function locksOf({ locks }: Known): Locks {
  try {
    return lockChoices.parse(locks) ?? {};
  } catch {
    return isRecord(locks) ? locks : {};
  }
}

/** Gives the function that tells what is chosen now. A saved area that is not among `areas` gets a row too. */
export function lockRows(form: Form, hint: string, areas: LockArea[]): () => Locks {
  const saved = locksOf(form.node);
  form.row('locks').classList.add('caen-group');
  form.row('locks').append(el('p', { class: 'caen-muted' }, hint));
  const selects = [...new Set([...areas, ...(Object.keys(saved) as LockArea[])])].map((area) => {
    const options = OFFERED.map((action) => option(action, t(`action.${action || 'none'}`)));
    const select = el('select', { id: `caen-lock-${area}` }, ...options);
    choose(select, textOf(saved[area]));
    form.row('locks').append(row(t(`area.${area}`), select));
    return [area, select] as const;
  });
  const chosen = (): Locks =>
    Object.fromEntries(selects.flatMap(([area, { value }]) => (value ? [[area, value]] : [])));
  const before = textOf(chosen());
  form.onSave(() => textOf(chosen()) !== before && form.store('locks', chosen()));
  return chosen;
}
