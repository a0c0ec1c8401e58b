// The rows of a dialog. The build turns them into the node's template, with the texts left to Node-RED's i18n.
import type { Setting, Table } from '../common/settings';

export interface Layout {
  type: string;
  settings: Table;
  /** The credentials of the node, each with the setting that its row follows. */
  passwords?: Record<string, string>;
  /** Names of empty rows that the node's editor code fills, each with the setting that it follows. */
  slots?: Record<string, string>;
  /** Whether it has no reader. */
  standalone?: boolean;
}

const EXTRAS: Record<string, Omit<Layout, 'type' | 'settings'>> = {
  'caen-reader': { slots: { ports: 'serialPort', test: 'simRate' } },
  'caen-read': { passwords: { password: 'format' } },
  'caen-write': { passwords: { newPassword: 'format', password: 'format' } },
  'caen-lock': { passwords: { password: 'blocks' }, slots: { warning: 'blocks' } },
  'caen-command': { passwords: { password: 'params' }, slots: { warning: 'params' } },
  'caen-epc': { standalone: true },
  'caen-portal': { standalone: true },
};

export const layoutOf = (type: string, settings: Table): Layout => ({ type, settings, ...EXTRAS[type] });
export const isConfig = (type: string) => type === 'caen-reader';
export const inputId = (type: string, name: string) => `node-${isConfig(type) ? 'config-' : ''}input-${name}`;

/** `has` tells whether the catalogue holds a key. */
export function templateOf(
  { type, settings, passwords = {}, slots = {}, standalone }: Layout,
  has: (key: string) => boolean,
): string {
  const text = (tag: string, key: string, attributes = '') =>
    has(key) ? `<${tag}${attributes} data-i18n="${key}"></${tag}>` : '';
  const slot = (name: string) => `<div data-row="${name}"></div>`;

  function control(name: string, setting?: Setting): string {
    const key = `field.${name}`;
    const id = `id="${inputId(type, name)}"${has(`${key}.blank`) ? ` data-i18n="[placeholder]${key}.blank"` : ''}`;
    if (!setting)
      return name in passwords
        ? `<input type="password" autocomplete="new-password" ${id}>`
        : `<input type="text" ${id}>`;
    if (setting.widget === 'textarea') return `<textarea rows="5" wrap="off" spellcheck="false" ${id}></textarea>`;
    if (setting.input.kind === 'choice') {
      const option = (value: string, label: string) =>
        has(label) ? text('option', label, ` value="${value}"`) : `<option value="${value}">${value}</option>`;
      const options = setting.input.names!.map((value) => option(value, `${key}.options.${value}`));
      return `<select id="${inputId(type, name)}">${setting.blank ? option('', `${key}.blank`) : ''}${options.join('')}</select>`;
    }
    const kind = setting.typed ? `<input type="hidden" id="${inputId(type, `${name}Type`)}">` : '';
    return `<input type="text" autocomplete="off" ${id}>${kind}${text('span', `unit.${setting.unit}`, ' class="caen-unit"')}`;
  }

  function row(name: string, setting?: Setting, icon = setting?.icon): string {
    if (setting?.widget === 'none') return `<input type="hidden" id="${inputId(type, name)}">`;
    if (setting?.widget === 'custom') return slot(name);
    const label = (inside: string, attributes = '') =>
      `<label for="${inputId(type, name)}"${attributes}>${inside} <span data-i18n="field.${name}.label"></span></label>`;
    const body =
      setting?.input.kind === 'boolean'
        ? `<div class="caen-control">${label(`<input type="checkbox" id="${inputId(type, name)}">`, ' class="caen-check"')}</div>`
        : `${label(`<i class="fa fa-fw fa-${icon}"></i>`)}<div class="caen-control">${control(name, setting)}</div>`;
    return `<div class="form-row caen-row" data-row="${name}">${body}${text('div', `field.${name}.hint`, ' class="caen-hint"')}<div class="caen-fault"></div></div>`;
  }

  const after = (name: string, extras: Record<string, string>) =>
    Object.keys(extras).filter((extra) => extras[extra] === name);
  const rows = (more: boolean) =>
    Object.entries(settings)
      .filter(([, setting]) => Boolean(setting.more) === more)
      .flatMap(([name, setting]) => [
        row(name, setting),
        ...after(name, passwords).map((each) => row(each, undefined, 'key')),
        ...after(name, slots).map(slot),
      ])
      .join('\n');
  const folded = rows(true);
  return [
    '<div class="caen-form">',
    row('name', undefined, 'tag'),
    standalone || isConfig(type) ? '' : row('reader', undefined, 'wifi'),
    rows(false),
    folded && `<details class="caen-more"><summary data-i18n="more"></summary>\n${folded}</details>`,
    '</div>',
  ].join('\n');
}
