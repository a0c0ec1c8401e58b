// The serial ports of this machine, for the editor's picker.
import { readdir, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { loadSerialPort } from './serial';

export interface SerialPortChoice {
  path: string;
  description: string;
  caen: boolean;
}

interface Listed {
  path: string;
  vendorId?: string;
  productId?: string;
  manufacturer?: string;
}

const CAEN_VENDOR = '21e1';
const MODELS: Record<string, string> = {
  '21e1:0080': 'R1270',
  '21e1:0084': 'R1170I',
  '21e1:0085': 'R1240I',
  '21e1:0087': 'Tile',
  '21e1:0089': 'Hadron',
  '21e1:008a': 'R1175O',
  // The ID of Linux's serial gadget, so other devices have it too.
  '0525:a4a7': 'Hex R1290I (or another Linux device)',
};
const USUAL_DEVICE = /^(tty(USB|ACM|AMA)\d+|(tty|cu)\.usb.*)$/;

const listed = async (): Promise<Listed[]> => (await loadSerialPort()).list();
const filesIn = (folder: string) => readdir(folder).catch((): string[] => []);

export async function listSerialPorts(list = listed, devices = '/dev'): Promise<SerialPortChoice[]> {
  const stable = new Map<string, string>();
  const byId = join(devices, 'serial', 'by-id');
  for (const name of await filesIn(byId)) {
    const device = await realpath(join(byId, name)).catch(() => undefined);
    if (device) stable.set(device, join(byId, name));
  }
  // Listing needs udevadm on Linux, which containers lack.
  const ports = await list().catch(async (): Promise<Listed[]> => {
    const usual = (await filesIn(devices)).filter((name) => USUAL_DEVICE.test(name)).map((name) => join(devices, name));
    return [...new Set([...stable.keys(), ...usual])].map((path) => ({ path }));
  });
  return ports
    .map(({ path, vendorId = '', productId = '', manufacturer = '' }) => {
      const model = MODELS[`${vendorId}:${productId}`.toLowerCase()];
      const caen =
        model !== undefined || vendorId.toLowerCase() === CAEN_VENDOR || /caen/i.test(stable.get(path) ?? '');
      return { path: stable.get(path) ?? path, description: caen ? `CAEN ${model ?? 'reader'}` : manufacturer, caen };
    })
    .sort((a, b) => Number(b.caen) - Number(a.caen) || a.path.localeCompare(b.path));
}
