import { invalid, type CaenError } from '../../src/errors';
import { boolean, check } from '../../src/input';
import { isHigh, pinNumber, withPin } from '../../src/protocol/pins';
import { pinDirection, registerValue } from '../../src/reader/gpio/gpio';
import { defineReaderNode, type Message } from '../common/node';
import { settings } from './settings';
import { PinStatus } from './status';

const LISTED_PINS = 16;

/** For all pins at once: the register as a number, or a level for each pin from 0. */
function levelsOf(payload: unknown): number | boolean[] {
  if (Array.isArray(payload) && payload.length >= 1 && payload.length <= 32) {
    return payload.map((level, pin) => check(`payload[${pin}]`, boolean, level));
  }
  if (registerValue.parse(payload) === undefined && boolean.parse(payload) !== undefined) {
    throw invalid('pin is missing. Choose one, or send the levels of all pins as a list or a number.');
  }
  return check('payload', registerValue, payload);
}

export = defineReaderNode({ type: 'caen-gpio', settings }, (context) => {
  const { reader, node, signal } = context;
  const { gpio } = reader;
  const fixed = context.settings;
  /** From on or off to high or low, and back. */
  const flip = (level: boolean) => level !== fixed.activeLow;
  const status = new PinStatus(context, flip);

  if (fixed.mode === 'watch') {
    if (context.config.pinType === 'msg' && context.config.pin)
      throw invalid('pin must be a number or blank to watch it.');
    const change = (pin: number, high: boolean) => {
      status.level(pin, flip(high));
      const msg: Message = { payload: flip(high), pin, reader: reader.name, time: Date.now() };
      node.send(msg);
    };
    const found = (high: boolean) => status.level(fixed.pin!, flip(high));
    context.onClose(gpio.watch({ ...fixed, change, found, refused: context.report }));
  }
  if (fixed.pin !== undefined && (fixed.mode === 'write' || fixed.mode === 'pulse')) {
    gpio.restAt(fixed.pin, flip(fixed.mode === 'pulse' && fixed.level === false));
  }

  /** The pins whose pulse cannot be ended, so that the end of another does not hide them. */
  const stuck = new Set<number>();
  /** A pulse that is replaced by the next one is over, but its pin stays on. */
  let beginning = 0;
  async function pulse(pin: number, duration: number, on: boolean): Promise<void> {
    const ended = (error?: CaenError) => {
      stuck[error ? 'add' : 'delete'](pin);
      if (error || stuck.size === 0) context.report(error);
      if (!error && beginning === 0) status.level(pin, !on);
    };
    beginning++;
    await gpio.pulse(pin, duration, flip(on), { signal, ended }).finally(() => beginning--);
    status.level(pin, on);
  }

  async function writeAll(levels: number | boolean[]): Promise<void> {
    let register = typeof levels === 'number' ? levels : 0;
    if (typeof levels !== 'number') {
      // The outputs beyond the end of the list go off.
      if (fixed.activeLow) register = await reader.command('GetIODirection', {}, { signal });
      register = levels.reduce((sum, on, pin) => withPin(sum, pin, flip(on)), register);
    }
    await gpio.writeAll(register, { signal });
    status.register(register);
  }

  return async (msg, send) => {
    const { mode, pin, level, duration, direction } = context.settingsFor(msg);
    const onePin = () => check('pin', pinNumber, pin);
    if (mode === 'pulse') await pulse(onePin(), duration, level ?? true);
    else if (mode === 'direction') {
      const way = direction ?? check('payload', pinDirection, msg.payload);
      await gpio.setDirection(onePin(), way, { signal });
      status.direction(way);
    } else if (mode === 'write' && pin === undefined) await writeAll(levelsOf(level ?? msg.payload));
    else if (mode === 'write') {
      const on = level ?? check('payload', boolean, msg.payload);
      await gpio.write(onePin(), flip(on), { signal });
      status.level(onePin(), on);
    } else if (pin === undefined) {
      const register = await gpio.readAll({ signal });
      msg.payload = register;
      const length = register >>> LISTED_PINS ? 32 : LISTED_PINS;
      msg.pins = Array.from({ length }, (_, each) => flip(isHigh(register, each)));
      status.register(register);
    } else status.level(pin, (msg.payload = flip(await gpio.read(pin, { signal }))));
    send(msg);
  };
});
