import { unlessRefused } from '../errors';
import { ANTENNA_STATES, READ_POINTS, REGULATIONS } from '../protocol/names';
import type { Line } from './link/line';

/** What a model does not tell is null, and an antenna port that it does not have is left out. */
export interface Health {
  regulation: string | null;
  /** In mW. */
  power: number | null;
  antennas: { antenna: number; status: string }[];
}

export async function readHealth(line: Line): Promise<Health> {
  const regulation = await unlessRefused(line.command('GetRFRegulation'));
  const power = (await unlessRefused(line.command('GetPower'))) ?? null;
  const antennas = [];
  for (const [antenna, readPoint] of READ_POINTS.entries()) {
    const status = await unlessRefused(line.command('CheckReadPointStatus', { readPoint }));
    if (status !== undefined) antennas.push({ antenna, status: ANTENNA_STATES[status] ?? String(status) });
  }
  return {
    regulation: regulation === undefined ? null : (REGULATIONS[regulation] ?? String(regulation)),
    power,
    antennas,
  };
}
