// The first words on a new link.
import { unlessRefused } from '../../errors';
import { prepare } from '../../protocol/codec';
import type { Link } from './link';

/** A part that the reader does not tell is empty. */
export interface ReaderInfo {
  model: string;
  serial: string;
  firmware: string;
}

/** An idle reader answers well within this, and a serial one can miss what is sent in the first second. */
const PROMPT_MS = 1000;

export async function identify(link: Link): Promise<ReaderInfo> {
  const { timeout, transport } = link.context;
  const prompt = Math.min(PROMPT_MS, timeout);
  const first = transport.kind === 'serial' ? PROMPT_MS : prompt;
  const info = await unlessRefused(link.greet(prepare('GetReaderInfo'), [first, prompt, timeout]));
  const firmware = await unlessRefused(link.send(prepare('GetFirmwareRelease')));
  return { model: '', serial: '', ...info, firmware: firmware ?? '' };
}
