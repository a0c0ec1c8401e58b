import { invalid } from '../../src/errors';
import { boolean, check } from '../../src/input';
import { isHigh, pinNumber } from '../../src/protocol/pins';
import { pinDirection, registerValue } from '../../src/reader/gpio/gpio';
import { defineReaderNode, type Message } from '../common/node';
import { settings } from './settings';

const LISTED_PINS = 16;

/** For all pins at once: the register as a number, or a level for each pin from 0. */
function registerOf(payload: unknown): number {
  if (Array.isArray(payload) && payload.length >= 1 && payload.length <= 32) {
    return payload.reduce<number>(
      (sum, level, pin) => sum + Number(check(`payload[${pin}]`, boolean, level)) * 2 ** pin,
      0,
    );
  }
  if (registerValue.parse(payload) === undefined && boolean.parse(payload) !== undefined) {
    throw invalid('pin is missing. Choose one, or send the levels of all pins as a list or a number.');
  }
  return check('payload', registerValue, payload);
}

export = defineReaderNode({ type: 'caen-gpio', settings }, (context) => {
  const { reader, node, status, signal } = context;
  const { gpio } = reader;
  const show = (level: boolean) => status.show(level ? 'on' : 'off');

  let pulsing: NodeJS.Timeout | undefined;
  context.onClose(() => clearTimeout(pulsing));

  if (context.settings.mode === 'watch') {
    if (context.config.pinType === 'msg' && context.config.pin)
      throw invalid('pin must be a number or blank to watch it.');
    const change = (pin: number, level: boolean) => {
      show(level);
      const msg: Message = { payload: level, pin, reader: reader.name, time: Date.now() };
      node.send(msg);
    };
    context.onClose(gpio.watch({ ...context.settings, change, refused: context.report }));
  }

  return async (msg, send) => {
    const { mode, pin, level, duration, direction } = context.settingsFor(msg);
    const onePin = () => check('pin', pinNumber, pin);
    if (mode === 'pulse') {
      await gpio.pulse(onePin(), duration, level, { signal });
      show(level ?? true);
      clearTimeout(pulsing);
      if (!signal.aborted) pulsing = setTimeout(() => status.show(), duration);
    } else if (mode === 'direction')
      await gpio.setDirection(onePin(), direction ?? check('payload', pinDirection, msg.payload), { signal });
    else if (mode === 'write' && pin === undefined) await gpio.writeAll(registerOf(level ?? msg.payload), { signal });
    else if (mode === 'write') {
      const high = level ?? check('payload', boolean, msg.payload);
      await gpio.write(onePin(), high, { signal });
      show(high);
    } else if (pin === undefined) {
      const register = await gpio.readAll({ signal });
      msg.payload = register;
      msg.pins = Array.from({ length: register >>> LISTED_PINS ? 32 : LISTED_PINS }, (_, each) =>
        isHigh(register, each),
      );
    } else show((msg.payload = await gpio.read(pin, { signal })));
    send(msg);
  };
});
