// The rows of a dialog. The build turns them into the node's template, with the texts left to Node-RED's i18n.
import type { Extras, Setting, Table } from '../common/settings';

export interface Layout extends Extras {
  type: string;
  settings: Table;
}

export const inputId = ({ isConfig }: Layout, name: string) => `node-${isConfig ? 'config-' : ''}input-${name}`;

/** `has` tells whether the catalogue holds a key. */
export function templateOf(layout: Layout, has: (key: string) => boolean): string {
  const { settings, passwords = {}, slots = {}, standalone, isConfig } = layout;
  const text = (tag: string, key: string, attributes = '') =>
    has(key) ? `<${tag}${attributes} data-i18n="${key}"></${tag}>` : '';
  const slot = (name: string) => `<div data-row="${name}"></div>`;

  function control(name: string, setting?: Setting): string {
    const key = `field.${name}`;
    const id = `id="${inputId(layout, name)}"${has(`${key}.blank`) ? ` data-i18n="[placeholder]${key}.blank"` : ''}`;
    if (!setting)
      return name in passwords
        ? `<input type="password" autocomplete="new-password" ${id}>`
        : `<input type="text" ${id}>`;
    if (setting.widget === 'textarea') return `<textarea rows="5" wrap="off" spellcheck="false" ${id}></textarea>`;
    if (setting.input.kind === 'choice') {
      const option = (value: string, label: string) =>
        has(label) ? text('option', label, ` value="${value}"`) : `<option value="${value}">${value}</option>`;
      const options = setting.input.names!.map((value) => option(value, `${key}.options.${value}`));
      return `<select id="${inputId(layout, name)}">${setting.blank ? option('', `${key}.blank`) : ''}${options.join('')}</select>`;
    }
    const kind = setting.typed ? `<input type="hidden" id="${inputId(layout, `${name}Type`)}">` : '';
    return `<input type="text" autocomplete="off" ${id}>${kind}${text('span', `unit.${setting.unit}`, ' class="caen-unit"')}`;
  }

  function row(name: string, setting?: Setting, icon = setting?.icon): string {
    if (setting?.widget === 'none') return `<input type="hidden" id="${inputId(layout, name)}">`;
    if (setting?.widget === 'custom') return slot(name);
    const label = (inside: string, attributes = '') =>
      `<label for="${inputId(layout, name)}"${attributes}>${inside} <span data-i18n="field.${name}.label"></span></label>`;
    const body =
      setting?.input.kind === 'boolean'
        ? `<div class="caen-control">${label(`<input type="checkbox" id="${inputId(layout, name)}">`, ' class="caen-check"')}</div>`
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
    standalone || isConfig ? '' : row('reader', undefined, 'wifi'),
    rows(false),
    folded && `<details class="caen-more"><summary data-i18n="more"></summary>\n${folded}</details>`,
    '</div>',
  ].join('\n');
}
