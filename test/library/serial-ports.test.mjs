import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Simulator, simulatorTransport } from '../../src';
import { trySerial } from '../../src/reader/trial';
import { serialFailure } from '../../src/transport/serial';
import { listSerialPorts } from '../../src/transport/serial-ports';
import { scratchFolder } from '../support/scratch.mjs';

function devices() {
  const dev = realpathSync(scratchFolder());
  const stable = join(dev, 'serial/by-id/usb-CAEN_RFID_Tile-if00');
  mkdirSync(join(dev, 'serial/by-id'), { recursive: true });
  for (const name of ['ttyACM0', 'ttyUSB0', 'null']) writeFileSync(join(dev, name), '');
  symlinkSync(join(dev, 'ttyACM0'), stable);
  return { dev, stable };
}

it('names CAEN devices, puts them first, and prefers by-id paths', async () => {
  const { dev, stable } = devices();
  const list = async () => [
    { path: join(dev, 'ttyUSB0'), vendorId: '0403', productId: '6001', manufacturer: 'FTDI' },
    { path: join(dev, 'ttyACM0'), vendorId: '21E1', productId: '0087' },
  ];
  expect(await listSerialPorts(list, dev)).toEqual([
    { path: stable, description: 'CAEN Tile', caen: true },
    { path: join(dev, 'ttyUSB0'), description: 'FTDI', caen: false },
  ]);
});

it('still finds ports where listing fails', async () => {
  const { dev, stable } = devices();
  const ports = await listSerialPorts(() => Promise.reject(new Error('spawn udevadm ENOENT')), dev);
  expect(ports.map(({ path }) => path)).toEqual([stable, join(dev, 'ttyUSB0')]);
});

it.each([
  ['Error: Permission denied, cannot open /dev/ttyACM0', /no permission.*dialout/],
  ['Opening COM3: Access denied', /is busy/],
  ['Opening COM3: File not found', /does not exist/],
])('explains "%s"', (said, meant) => expect(serialFailure('port', new Error(said)).message).toMatch(meant));

it('tries the usual baud rates until one answers', async () => {
  const tried = [];
  const transportFor = (_, baudRate) => {
    const sim = new Simulator();
    sim.faults.unplugged = baudRate !== 921600;
    tried.push(baudRate);
    return simulatorTransport(sim);
  };
  expect(await trySerial('port', 115200, transportFor)).toMatchObject({ baudRate: 921600, model: 'SIMULATOR' });
  expect(tried).toEqual([115200, 921600]);
});
