import { decodeEpc, withIdentity } from '../../src/identity/decode';
import { encodeEpc, type Keys } from '../../src/identity/encode';
import { check, hexDigits, isRecord } from '../../src/input';
import { defineNode, property } from '../common/node';
import { settings } from './settings';

/** What has no identity comes back as it was. */
function decode(name: string, value: unknown): unknown {
  if (Array.isArray(value) && !value.some((item) => typeof item === 'number')) {
    return value.map((item, i) => decode(`${name}[${i}]`, item));
  }
  if (!isRecord(value) || value.type === 'Buffer') return decodeEpc(check(name, hexDigits, value)) ?? value;
  const { gs1 } = withIdentity<{ epc: string; gs1?: ReturnType<typeof decodeEpc> }>({
    epc: check(`${name}.epc`, hexDigits, value.epc),
  });
  return gs1 ? { ...value, gs1 } : value;
}

export = defineNode({ type: 'caen-epc', settings }, (context) => (msg, send) => {
  const { RED } = context;
  const { direction, property: path, companyPrefixLength, scheme, filter } = context.settingsFor(msg);
  const value = property(RED, msg, path);
  const result =
    direction === 'decode'
      ? decode(`msg.${path}`, value)
      : encodeEpc(value as string | Keys, { companyPrefixLength, scheme, filter });
  RED.util.setMessageProperty(msg, path, result, true);
  send(msg);
});
