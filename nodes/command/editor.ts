import { isBlank, isRecord } from '../../src/input';
import { commandName, GROUPS, rowOf, type CommandName } from '../../src/protocol/commands';
import type { Parameter } from '../../src/protocol/field';
import { radioInputs } from '../../src/reader/radio-settings';
import type { Known } from '../common/settings';
import { choose, el, icon, option, row, t, textOf } from '../editor/dom';
import { register } from '../editor/register';
import { faultOf } from '../editor/validate';
import { actionName, extras, settings } from './settings';

const RADIO_SETTINGS = Object.entries(radioInputs).map(([name, input]): Parameter => ({ name, input, optional: true }));

const parametersOf = (command: unknown) => {
  const name = commandName.parse(command);
  return name ? rowOf(name).parameters : command === 'configure' ? RADIO_SETTINGS : [];
};

function hintFor(command: string, parameter: string): string {
  const name = commandName.parse(command);
  if (!name) return t(`about.configure.${parameter}`);
  const key = parameter === 'id' && rowOf(name).writesAnyTag ? 'newId' : parameter;
  return t(`about.${name}.${key}`, { defaultValue: t(`about.${key}`, { defaultValue: '' }) });
}

function commandList(): HTMLSelectElement {
  const group = (key: string, options: HTMLOptionElement[]) => el('optgroup', { label: t(`group.${key}`) }, ...options);
  const entry = (name: string) => option(name, rowOf(name as CommandName).obsolete ? `${name} †` : name);
  return el(
    'select',
    { id: 'caen-command' },
    option('', t('field.command.blank')),
    group(
      'actions',
      actionName.names!.map((name) => option(name, t(`action.${name}`))),
    ),
    ...Object.entries(GROUPS).map(([key, rows]) => group(key, Object.keys(rows).map(entry))),
  );
}

function controlFor({ name, input, optional, default: usual }: Parameter, value: unknown) {
  const id = `caen-parameter-${name}`;
  const blank = t(usual !== undefined ? 'parameter.default' : optional ? 'parameter.optional' : 'parameter.required', {
    name,
    value: (typeof usual === 'number' && input.names?.[usual]) || textOf(usual),
  });
  const names = input.kind === 'boolean' ? ['true', 'false'] : input.names?.filter(Boolean);
  // An enumeration that newer readers extend takes any number, so it suggests its names and does not insist on them.
  if (names && input.max === undefined) {
    const select = el('select', { id }, option('', blank), ...names.map((each) => option(each)));
    choose(select, textOf(value));
    return select;
  }
  const suggestions = el('datalist', { id: `${id}-names` }, ...(names ?? []).map((each) => option(each)));
  return el(
    'input',
    { id, type: 'text', placeholder: blank, value: textOf(value), autocomplete: 'off', list: suggestions.id },
    suggestions,
  );
}

register(settings, {
  ...extras,
  label: (_, { command }) =>
    actionName.parse(command) ? t(`label.${textOf(command)}`) : textOf(command) || t('palette'),
  faults: {
    command: ({ command }) => (isBlank(command) ? undefined : faultOf(settings.command.input, command)),
    params: ({ command, params }) =>
      parametersOf(command)
        .map(({ name, input }) => {
          const fault = isRecord(params) && !isBlank(params[name]) && faultOf(input, params[name]);
          return fault ? `${name}: ${fault}` : undefined;
        })
        .find(Boolean),
  },
  prepare(form) {
    const select = commandList();
    choose(select, textOf(form.node.command));
    const first = row(t('field.command.label'), select);
    first.querySelector('label')!.prepend(icon('terminal fa-fw'));
    const about = el('div', { class: 'caen-hint' });
    first.append(about);
    form.row('command').append(first);
    const warning = el('div', { class: 'caen-note caen-danger' });
    form.row('warning').append(warning);

    let fields: { parameter: Parameter; control: HTMLInputElement | HTMLSelectElement; fault: HTMLElement }[] = [];
    const typed = (): Known =>
      Object.fromEntries(
        fields.flatMap(({ parameter, control }) => (control.value ? [[parameter.name, control.value]] : [])),
      );
    const draw = (values: Known) => {
      const open = parametersOf(select.value).filter(({ input }) => !input.secret);
      fields = open.map((parameter) => ({
        parameter,
        control: controlFor(parameter, values[parameter.name]),
        fault: el('div', { class: 'caen-fault' }),
      }));
      const rows = fields.map(({ parameter, control, fault }) => {
        const line = row(parameter.name, control);
        line.append(el('div', { class: 'caen-hint' }, hintFor(select.value, parameter.name)), fault);
        return line;
      });
      form.row('params').replaceChildren(...rows);
    };
    draw(isRecord(form.node.params) ? form.node.params : {});
    const before = textOf([select.value, typed()]);
    select.addEventListener('change', () => draw({}));

    form.onChange(({ allowIrreversible }) => {
      const name = commandName.parse(select.value);
      const { irreversible, obsolete, writesAnyTag } = name
        ? rowOf(name)
        : { irreversible: false, obsolete: false, writesAnyTag: false };
      for (const { parameter, control, fault } of fields) {
        fault.textContent = (control.value && faultOf(parameter.input, control.value)) || '';
      }
      about.textContent = obsolete ? t('obsolete') : t(`explain.${select.value}`, { defaultValue: '' });
      form.row('password').hidden =
        select.value !== '' && !parametersOf(name).some(({ input }) => input.kind === 'password');
      form.row('allowIrreversible').hidden = select.value !== '' && !irreversible && !allowIrreversible;
      const guarded = irreversible && t(irreversible === true ? 'warning.always' : 'warning.sometimes');
      warning.textContent = [writesAnyTag && t('warning.anyTag'), guarded].filter(Boolean).join(' ');
    });
    form.onSave(() => {
      if (form.row('password').hidden) form.control('password').value = '';
      if (textOf([select.value, typed()]) === before) return;
      form.store('command', select.value);
      form.store('params', typed());
    });
  },
});
