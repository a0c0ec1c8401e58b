// What the reader's dialog has beside its settings.
import { messageOf } from '../../../src/errors';
import { decimal } from '../../../src/input';
import { DEFAULTS } from '../../../src/reader/limits';
import type { Report } from '../../../src/reader/trial';
import type { SerialPortChoice } from '../../../src/transport/serial-ports';
import type { Known } from '../../common/settings';
import { button, el, facts, t, textOf } from '../../editor/dom';
import type { Form } from '../../editor/form';
import { settings } from '../settings';
import { summaryOf } from './check';
import { readerLabel, request } from './request';

const ADDRESS = ['transport', 'host', 'port', 'serialPort', 'baudRate', 'simModel'];
const toDbm = (milliwatts: number) => String(Math.round(100 * Math.log10(milliwatts)) / 10);
const beside = (...children: HTMLElement[]) => el('div', { class: 'form-row caen-row' }, ...children);

function set(form: Form, name: string, value: string): void {
  $(form.control(name)).val(value).trigger('change');
}

/** The power is saved in mW, and can be typed in either unit. */
export function addDbm(form: Form): void {
  const power = form.control('power');
  const dbm = el('input', { type: 'text', id: 'caen-power-dbm', 'aria-label': t('unit.dBm'), autocomplete: 'off' });
  power.parentElement!.append(dbm, el('span', { class: 'caen-unit' }, t('unit.dBm')));
  const follow = () => {
    const milliwatts = settings.power.input.parse(power.value);
    dbm.value = milliwatts ? toDbm(milliwatts) : '';
  };
  power.addEventListener('input', follow);
  // Whatever is wrong with it goes into the mW too, where it is shown as a fault and not saved as something else.
  dbm.addEventListener('input', () => {
    const level = decimal(-99, 99).parse(dbm.value);
    set(form, 'power', level === undefined ? dbm.value && `${dbm.value} dBm` : String(Math.round(10 ** (level / 10))));
  });
  follow();
}

/** Node-RED takes a property named `outputs` for a number of ports, and leaves it alone only where its field is empty. */
export function saveOutputs(form: Form): void {
  form.onSave(() => {
    const control = form.control('outputs');
    form.store('outputs', control.value);
    control.value = '';
  });
}

export function addPortPicker(form: Form): void {
  const list = el('div', { class: 'caen-ports' });
  const say = (text: string) => list.replaceChildren(el('div', { class: 'caen-hint' }, text));
  const entry = ({ path, description, caen }: SerialPortChoice) =>
    button(caen ? 'wifi' : 'usb', description ? `${description}: ${path}` : path, () => set(form, 'serialPort', path));
  const search = () =>
    void request<SerialPortChoice[]>('serial-ports').then(
      (ports) => (ports.length > 0 ? list.replaceChildren(...ports.map(entry)) : say(t('ports.none'))),
      (error: unknown) => say(messageOf(error)),
    );
  const again = button('refresh', '', search);
  again.title = again.ariaLabel = t('ports.search');
  form.control('serialPort').after(again);
  form.row('ports').append(beside(list));

  let searched = false;
  form.onChange(({ transport }) => {
    form.row('ports').hidden = transport !== 'serial';
    if (transport === 'serial' && !searched) search();
    searched ||= transport === 'serial';
  });
}

export function addTwinWarning(form: Form): void {
  const addressOf = ({ transport = 'tcp', host, port, serialPort }: Known) =>
    transport === 'serial'
      ? textOf(serialPort)
      : transport === 'tcp' && host
        ? `${textOf(host)}:${textOf(port) || DEFAULTS.port}`
        : '';
  const warning = el('div', { class: 'caen-note caen-danger', id: 'caen-twin' });
  form.row('test').prepend(warning);
  form.onChange(() => {
    const address = addressOf(form.raw());
    warning.textContent = '';
    RED.nodes.eachConfig((other) => {
      const isTwin =
        address && other.type === 'caen-reader' && other.id !== form.node.id && addressOf(other) === address;
      if (isTwin) warning.textContent = t('twin', { name: readerLabel(other) });
    });
  });
}

function factsOf(report: Report & { live?: boolean }): HTMLElement[] {
  const { power, antennas } = report;
  const rows = {
    model: report.model,
    serial: report.serial,
    firmware: report.firmware,
    regulation: report.regulation,
    power: power && `${power} mW (${toDbm(power)} dBm)`,
    antennas: antennas
      .map(({ antenna, status }) => `${antenna}: ${t(`test.${status}`, { defaultValue: status })}`)
      .join(', '),
  };
  return [
    el('b', {}, t(report.live ? 'test.live' : 'test.success')),
    facts(Object.entries(rows).map(([name, value]) => [t(`test.${name}`), value || t('test.unknown')])),
  ];
}

/** The buttons "Test connection" and "Check this reader", which share the place for their result. */
export function addTest(form: Form): void {
  const result = el('div', { class: 'caen-note', id: 'caen-test-result', role: 'status' });
  const test = button('plug', t('test.button'), () => void run('test', t('test.running'), factsOf));
  const check = button('stethoscope', t('check.button'), () => void run('diagnose', t('check.running'), summaryOf));
  test.id = 'caen-test';
  check.id = 'caen-check';
  check.title = t('check.hint');
  form.row('test').append(beside(el('div', {}, test, ' ', check)), result);

  // A result is true of the address that it was made with.
  const address = () => JSON.stringify(ADDRESS.map((name) => form.control(name).value));
  let tested = '';
  form.onChange(() => address() !== tested && result.replaceChildren());

  /** Gives the sentence that says so, where it has put right the baud rate in the dialog. */
  function adopt(baudRate?: number): string {
    const { value } = form.control('baudRate');
    if (baudRate === undefined || settings.baudRate.input.parse(value) === baudRate || value.startsWith('$')) return '';
    set(form, 'baudRate', String(baudRate));
    tested = address();
    return ` ${t('test.baudRate', { baudRate })}`;
  }

  async function run<T>(path: string, waiting: string, view: (answer: T) => (HTMLElement | string)[]): Promise<void> {
    const asked = (tested = address());
    const isWanted = () => test.isConnected && address() === asked;
    test.disabled = check.disabled = true;
    result.className = 'caen-note';
    result.textContent = waiting;
    try {
      const answer = await request<T & { baudRate?: number }>(path, { ...form.raw(), id: form.node.id });
      if (isWanted()) {
        const adopted = adopt(answer.baudRate);
        result.replaceChildren(...view(answer));
        result.querySelector('b')!.append(adopted);
      }
    } catch (error) {
      result.classList.add('caen-danger');
      if (isWanted()) result.textContent = messageOf(error);
    }
    test.disabled = check.disabled = false;
  }
}
