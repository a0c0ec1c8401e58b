// The defaults and ranges of a Reader's options. The editor shows and checks the same ones.
import { baudRate, integer } from '../input';

export const DEFAULTS = {
  port: 1000,
  baudRate: 115200,
  timeout: 10_000,
  heartbeat: 5000,
  minListen: 50,
  queueLimit: 1000,
};
export const NOTIFICATION_DEFAULTS = { readInterval: 100, notifyInterval: 500, idleTimeout: 600_000 };

export const readerInputs = {
  baudRate,
  timeout: integer(10, 600_000),
  heartbeat: integer(0, 86_400_000),
  minListen: integer(0, 5000),
  queueLimit: integer(1, 100_000),
};
