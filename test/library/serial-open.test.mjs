// A port whose opening the system holds up, as it does for a Bluetooth reader that is out of range.
import { EventEmitter } from 'node:events';
import { expect, it, vi } from 'vitest';
import { readerFor } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';

const ports = [];
class SerialPort extends EventEmitter {
  isOpen = false;
  closed = false;

  open(done) {
    this.finishOpening = () => ((this.isOpen = true), done());
    ports.push(this);
  }

  close(done) {
    [this.isOpen, this.closed] = [false, true];
    done();
  }
}
vi.mock('serialport', () => ({ SerialPort }));

it('is opened once however often the Reader tries, and is let go if it opens too late', async () => {
  const { reader } = readerFor({ serialPort: '/dev/rfcomm0', timeout: 50 });
  reader.open();
  await expect.poll(() => [ports.length, reader.state]).toEqual([1, 'disconnected']);
  await sleep(300);
  await reader.close();
  ports[0].finishOpening();
  await expect.poll(() => ports[0].closed).toBe(true);
  await sleep(50);
  expect(ports).toHaveLength(1);
});
