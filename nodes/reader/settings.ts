import { boolean, choice, hostName, port, text } from '../../src/input';
import { radioInputs } from '../../src/reader/radio-settings';
import { DEFAULTS, readerInputs } from '../../src/reader/limits';
import { SIMULATOR_DEFAULTS, simulatorInputs } from '../../src/simulator/options';
import { all, is, type Extras, type Table } from '../common/settings';

const [tcp, serial, simulator] = ['tcp', 'serial', 'simulator'].map((kind) => is('transport', kind));
const antennas = { input: radioInputs.antennas, more: true, icon: 'podcast' } as const;

export const settings = all({ fixed: true }, {
  transport: { input: choice(['tcp', 'serial', 'simulator']), default: 'tcp', icon: 'plug' },
  host: { input: hostName, required: true, when: tcp, icon: 'globe' },
  port: { input: port, default: DEFAULTS.port, when: tcp, icon: 'sign-in' },
  serialPort: { input: text, required: true, when: serial, icon: 'usb' },
  baudRate: { input: readerInputs.baudRate, default: DEFAULTS.baudRate, when: serial, icon: 'tachometer' },
  simModel: { input: simulatorInputs.model, default: SIMULATOR_DEFAULTS.model, when: simulator, icon: 'microchip' },
  simTags: { input: simulatorInputs.tags, default: SIMULATOR_DEFAULTS.tags, when: simulator, icon: 'tags' },
  simRate: {
    input: simulatorInputs.rate,
    default: SIMULATOR_DEFAULTS.rate,
    when: simulator,
    icon: 'tachometer',
    unit: 'rate',
  },
  simRecording: { input: text, when: simulator, icon: 'film' },
  power: { input: radioInputs.power, icon: 'signal', unit: 'mW' },
  antennas0: { ...antennas, more: undefined },
  outputs: { input: radioInputs.outputs, icon: 'lightbulb-o' },
  antennaPower: { input: radioInputs.antennaPower, more: true, icon: 'signal', unit: 'mW' },
  antennas1: antennas,
  antennas2: antennas,
  antennas3: antennas,
  dwellTime: { input: radioInputs.dwellTime, more: true, icon: 'clock-o', unit: 'ms' },
  session: { input: choice(['S0', 'S1', 'S2', 'S3'], true), blank: true, more: true, icon: 'refresh' },
  target: { input: radioInputs.target, blank: true, more: true, icon: 'bullseye' },
  q: { input: radioInputs.q, more: true, icon: 'th' },
  timeout: { input: readerInputs.timeout, default: DEFAULTS.timeout, more: true, icon: 'clock-o', unit: 'ms' },
  heartbeat: { input: readerInputs.heartbeat, default: DEFAULTS.heartbeat, more: true, icon: 'heartbeat', unit: 'ms' },
  minListen: {
    input: readerInputs.minListen,
    default: DEFAULTS.minListen,
    more: true,
    icon: 'hourglass-half',
    unit: 'ms',
  },
  queueLimit: { input: readerInputs.queueLimit, default: DEFAULTS.queueLimit, more: true, icon: 'list-ol' },
  simSeed: {
    input: simulatorInputs.seed,
    default: SIMULATOR_DEFAULTS.seed,
    when: simulator,
    more: true,
    icon: 'random',
  },
  simShape: { input: simulatorInputs.shape, default: 'sdk', when: simulator, more: true, icon: 'exchange' },
  trace: { input: boolean, default: false, more: true },
} satisfies Table);

export const extras: Extras = { isConfig: true, slots: { ports: 'serialPort', test: 'simRecording' } };
