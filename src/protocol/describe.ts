// Frames as text, for the trace.
import { Attribute as A, attributeName } from './attributes';
import { commandOfCode } from './commands';
import { hexOf, stringOf, type Avp, type Frame } from './frames';

const SECRET: number[] = [A.G2Password, A.EPCPWD];
const isText = (value: Buffer) => value.length > 2 && /^[ -~]+\0$/.test(value.toString('latin1'));

/** With `maskMemory` it hides tag memory too, which may then hold passwords. */
export function describeFrame({ id, command, result, avps }: Frame, maskMemory: boolean): string {
  const name = commandOfCode(command) ?? `command 0x${command?.toString(16) ?? '?'}`;
  // The commands of some chips take a password among their data.
  const maskData = maskMemory || (name === 'CustomCommand_EPC_C1G2' && result === undefined);
  const describe = ({ type, value }: Avp) => {
    const hidden = SECRET.includes(type) || (maskData && type === A.TagValue) || (maskMemory && type === A.TagID);
    const shown = hidden ? '********' : isText(value) ? JSON.stringify(stringOf(value)) : hexOf(value);
    return `${attributeName(type) ?? `0x${type.toString(16)}`}=${shown}`;
  };
  return [`#${id}`, name, ...avps.map(describe), ...(result === undefined ? [] : [`ResultCode=${result}`])].join(' ');
}
