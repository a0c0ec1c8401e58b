// The IO register: bit n is pin n.
import { integer } from '../input';

export const pinNumber = integer(0, 31);

export const isHigh = (register: number, pin: number) => ((register >>> pin) & 1) === 1;
export const withPin = (register: number, pin: number, high: boolean) =>
  (high ? register | (1 << pin) : register & ~(1 << pin)) >>> 0;
