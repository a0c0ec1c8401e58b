// An open dialog: it fills the rows, and shows those that apply, each with its fault, as the user types.
import { boolean, isBlank, password } from '../../src/input';
import type { Known } from '../common/settings';
import { choose, textOf } from './dom';
import { inputId, type Layout } from './layout';
import { faultOf, faultOfSetting, isEnv, resolve, type Faults } from './validate';

/** What Node-RED shows in place of a stored credential. */
const STORED = '__PWRD__';
/** What its list of config nodes holds while none is chosen. */
const NO_CONFIG = '_ADD_';

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const passwordFault = (value: unknown) => (isBlank(value) || value === STORED ? undefined : faultOf(password, value));

export class Form {
  private readonly root: HTMLElement;
  private readonly listeners: ((known: Known) => void)[] = [];
  private readonly savers: (() => void)[] = [];
  private readonly shown = new Map<string, string>();

  constructor(
    readonly layout: Layout,
    readonly node: EditorNode,
    private readonly faults?: Faults,
  ) {
    this.root = this.control('name').closest('.caen-form')!;
    for (const [name, setting] of Object.entries(layout.settings)) {
      // Node-RED itself fills the list of config nodes.
      if (setting.widget === 'custom' || setting.refers) continue;
      const control = this.control(name);
      const value = node[name] ?? setting.default;
      if (control instanceof HTMLSelectElement) {
        const word = typeof value === 'boolean' ? (value ? 'on' : 'off') : textOf(value);
        choose(control, isBlank(word) && !setting.blank ? textOf(setting.default) : word);
      } else if (control instanceof HTMLInputElement && control.type === 'checkbox' && !isEnv(value)) {
        control.checked = boolean.parse(value) ?? setting.default === true;
      } else {
        if (control.type === 'checkbox') control.setAttribute('type', 'text');
        control.value = textOf(value);
      }
      if (setting.typed) {
        const kind = setting.input.kind === 'integer' ? '09' : 'az';
        this.typed(name, [
          {
            value: 'value',
            icon: `red/images/typedInput/${kind}.svg`,
            label: RED._(`typedInput.type.${kind === '09' ? 'num' : 'str'}`),
          },
          'msg',
        ]);
      }
      this.shown.set(name, textOf(this.raw()[name]));
    }
    // Node-RED takes an empty password for a change unless it knows that there was none.
    for (const name of Object.keys(layout.passwords ?? {})) (node.credentials ??= {})[`has_${name}`] ??= false;
    $(this.root).on('input change keyup', () => this.refresh());
  }

  control(name: string): Control {
    return document.getElementById(inputId(this.layout, name)) as Control;
  }

  row(name: string): HTMLElement {
    return this.root.querySelector(`[data-row="${name}"]`)!;
  }

  /** Lets the user choose between a value and a message property, kept in `<name>Type`. */
  typed(name: string, types: unknown[], initial = 'value'): void {
    const typeField = this.control(`${name}Type`);
    typeField.value = textOf(this.node[`${name}Type`]) || initial;
    $(this.control(name)).typedInput({ types, typeField: $(typeField), default: initial });
  }

  /** What the dialog holds now. */
  raw(): Known {
    const values: Known = {};
    for (const name of Object.keys(this.layout.settings).flatMap((each) => [each, `${each}Type`])) {
      const control = this.control(name) as HTMLInputElement | null;
      if (control) values[name] = control.type === 'checkbox' ? control.checked : control.value;
      if (this.layout.settings[name]?.refers && values[name] === NO_CONFIG) values[name] = '';
    }
    return values;
  }

  onChange(listener: (known: Known) => void): void {
    this.listeners.push(listener);
  }

  onSave(saver: () => void): void {
    this.savers.push(saver);
  }

  /** Sets a property that has no input of its own, if it has changed. */
  store(name: string, value: unknown): void {
    if (textOf(value) !== textOf(this.node[name] ?? (typeof value === 'object' ? {} : ''))) this.node[name] = value;
  }

  save(): void {
    for (const saver of this.savers) saver();
  }

  /** Opens "More" when something under it is set. */
  reveal(): void {
    const more = this.root.querySelector('details');
    const { applies } = resolve(this.layout.settings, this.raw());
    const isSet = ([name, { more, default: usual }]: [string, Layout['settings'][string]]) =>
      more && applies.has(name) && !!this.shown.get(name) && this.shown.get(name) !== textOf(usual);
    if (more) more.open = Object.entries(this.layout.settings).some(isSet);
  }

  refresh(): void {
    const { settings, passwords = {} } = this.layout;
    const raw = this.raw();
    const resolved = resolve(settings, raw);
    const { known, applies } = resolved;
    const mark = (name: string, fault = '') => {
      const note = this.row(name)?.querySelector(':scope > .caen-fault');
      if (note) note.textContent = fault;
    };
    for (const name of Object.keys(settings)) {
      if (this.row(name)) this.row(name).hidden = !applies.has(name);
      // An empty field that is needed has its red border, and its placeholder says the rest.
      mark(
        name,
        isBlank(raw[name]) && settings[name]!.required
          ? ''
          : faultOfSetting(settings, name, raw, this.faults, resolved),
      );
    }
    for (const name of Object.keys(passwords)) mark(name, passwordFault(this.control(name).value));
    for (const listener of this.listeners) listener(known);
  }
}
