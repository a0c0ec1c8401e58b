// A simulator on a clock that the test moves, spoken to in bytes with no Reader between.
import { onTestFinished, vi } from 'vitest';
import { Simulator } from '../../src';
import { decodeReply, encodeRequest, prepare } from '../../src/protocol/codec';
import { decodeFrame } from '../../src/protocol/frames';
import { avp, bytes, decodeAll, hex16 } from './vectors.mjs';

export function direct(options) {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] });
  const sim = new Simulator(options);
  onTestFinished(() => (sim.close(), vi.useRealTimers()));
  const out = [];
  const { receive, detach } = sim.attach({ write: (chunk) => out.push(chunk), close() {} });
  const send = (name, args) => receive(encodeRequest(prepare(name, args), 1));
  const raw = (command, avps) =>
    receive(bytes(`8001000100005358${hex16(18 + avps.length / 2)}${avp(1, command)}${avps}`));
  /** The result of a command, or the code of its refusal. */
  const ask = (name, args) => {
    out.splice(0);
    send(name, args);
    try {
      return decodeReply(name, decodeFrame(out.pop()));
    } catch (error) {
      if (!error.details?.resultCode) throw error;
      return error.code;
    }
  };
  const set = (parameter, value) => ask('SetSourceConfig', { parameter, value });
  const stream = (cycle, flags = 6, args) => (set('readCycle', cycle), send('InventoryTag', { flags, ...args }));
  const abort = () => receive(Buffer.of(0xab));
  return { sim, out, receive, detach, send, raw, ask, set, stream, abort, take: () => decodeAll(out.splice(0)) };
}
