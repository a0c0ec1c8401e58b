// Texts and elements. A string only ever becomes a text node, so nothing from a user, a tag or a reader can be markup.

export const t = (key: string, values: object = {}) =>
  RED._(`${NAMESPACE}:${key}`, { ...values, interpolation: { escapeValue: false, skipOnVariables: true } });

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const icon = (name: string) => el('i', { class: `fa fa-${name}` });

export function button(symbol: string, text: string, action: () => void): HTMLButtonElement {
  const element = el('button', { type: 'button', class: 'red-ui-button' }, icon(symbol), text && ` ${text}`);
  element.addEventListener('click', action);
  return element;
}

export const option = (value: string, text = value) => el('option', { value }, text);

/** Keeps a value that the list does not have, such as `${ENV}` or an old name, so that saving changes nothing. */
export function choose(select: HTMLSelectElement, value: string): void {
  if (![...select.options].some((each) => each.value === value)) select.append(option(value));
  select.value = value;
}

export const row = (label: string, control: HTMLElement) =>
  el(
    'div',
    { class: 'form-row caen-row' },
    el('label', { for: control.id }, label),
    el('div', { class: 'caen-control' }, control),
  );

export const facts = (entries: [string, string][]) =>
  el('dl', { class: 'caen-facts' }, ...entries.flatMap(([name, value]) => [el('dt', {}, name), el('dd', {}, value)]));

export const textOf = (value: unknown) =>
  typeof value === 'string'
    ? value
    : value === undefined || value === null
      ? ''
      : Array.isArray(value) && value.every((each) => typeof each !== 'object')
        ? value.join(', ')
        : JSON.stringify(value);
