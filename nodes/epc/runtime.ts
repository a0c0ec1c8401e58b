import { decodeEpc, withIdentity, type Identified } from '../../src/identity/decode';
import { encodeEpc, type Keys } from '../../src/identity/encode';
import { textOfEpc } from '../../src/identity/plain-text';
import { check, hex, hexDigits, isRecord } from '../../src/input';
import { defineNode, property } from '../common/node';
import { settings } from './settings';

/** What has no identity comes back as it was. */
function decode(name: string, value: unknown): unknown {
  if (Array.isArray(value) && !value.some((item) => typeof item === 'number')) {
    return value.map((item, i) => decode(`${name}[${i}]`, item));
  }
  if (!isRecord(value) || value.type === 'Buffer') return decodeEpc(check(name, hexDigits, value)) ?? value;
  const read: Identified = {
    epc: check(`${name}.epc`, hexDigits, value.epc),
    pc: hex(2, 2).parse(value.pc),
    text: typeof value.text === 'string' && value.text === textOfEpc(String(value.epc)) ? value.text : undefined,
  };
  const { gs1, iso } = withIdentity(read);
  return gs1 ? { ...value, gs1 } : iso ? { ...value, iso } : value;
}

export = defineNode({ type: 'caen-epc', settings }, (context) => (msg, send) => {
  const { RED } = context;
  const { direction, property: path, ...options } = context.settingsFor(msg);
  const value = property(RED, msg, path);
  const result = direction === 'decode' ? decode(`msg.${path}`, value) : encodeEpc(value as string | Keys, options);
  RED.util.setMessageProperty(msg, path, result, true);
  send(msg);
});
