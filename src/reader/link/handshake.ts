// The first words on a new link.
import { hasCode, unlessRefused } from '../../errors';
import { prepare } from '../../protocol/codec';
import type { Link } from './link';

/** A part that the reader does not tell is empty. */
export interface ReaderInfo {
  model: string;
  serial: string;
  firmware: string;
}

const SERIAL_WAKE_MS = 1000;

export async function identify(link: Link): Promise<ReaderInfo> {
  const { timeout, transport } = link.context;
  const ask = async (patience: number) => {
    link.unanswered = 0;
    try {
      return (await unlessRefused(link.send(prepare('GetReaderInfo'), patience))) ?? { model: '', serial: '' };
    } catch (error) {
      if (hasCode(error, 'TIMEOUT')) return undefined;
      throw error;
    }
  };

  // A serial reader can miss what is sent in the first second after its port opens.
  let info = transport.kind === 'serial' ? await ask(SERIAL_WAKE_MS) : undefined;
  info ??= await ask(timeout);
  if (!info) {
    // Silence is evidence of a stream that was left running with no tag in the field.
    await link.clearStream();
    info = await ask(timeout);
  }
  if (!info) link.failSilent();
  link.assertAlive();
  return { ...info!, firmware: (await unlessRefused(link.command('GetFirmwareRelease'))) ?? '' };
}
