// The line under a pin node shows its last result. It is never green, which would read as the colour of the lamp.
import { isHigh } from '../../src/protocol/pins';
import type { ReaderContext } from '../common/node';
import type { settings } from './settings';

const PINS = [...Array(32).keys()];

export class PinStatus {
  private shown: [text: string, fill: 'blue' | 'grey'] = ['no result yet', 'grey'];
  private lastPin?: number;

  constructor(
    private readonly context: ReaderContext<typeof settings>,
    private readonly flip: (level: boolean) => boolean,
  ) {
    const { reader } = context;
    this.show(...this.shown);
    reader.on('ready', this.refresh);
    context.onClose(() => reader.off('ready', this.refresh));
  }

  level(pin: number, on: boolean): void {
    const { RED, settings } = this.context;
    const word = on ? 'on' : 'off';
    this.lastPin = pin;
    this.show(pin === settings.pin ? word : RED._(`status.pin.${word}`, { pin }), on ? 'blue' : 'grey');
  }

  register(register: number): void {
    const pins = PINS.filter((pin) => isHigh(register, pin)).join(', ');
    this.lastPin = undefined;
    if (pins) this.show(this.context.RED._('status.high', { pins }), 'blue');
    else this.show('all low', 'grey');
  }

  direction(way: 'input' | 'output'): void {
    this.show(`now an ${way}`, 'grey');
  }

  private show(text: string, fill: 'blue' | 'grey'): void {
    this.shown = [text, fill];
    this.context.status.show(text, fill);
  }

  /** A reader that has restarted has lost the level that this node set. */
  private readonly refresh = (): void => {
    const { reader, settings, signal } = this.context;
    const pin = this.lastPin;
    this.show(...this.shown);
    if (pin === undefined || settings.mode !== 'write') return;
    void reader.background.once(async (line) => {
      const register = await reader.pins.levels(line);
      if (pin === this.lastPin) this.level(pin, this.flip(isHigh(register, pin)));
    }, signal);
  };
}
