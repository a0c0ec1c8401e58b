// Setting a power. A reader that refuses a low one must not go on at its full power.
import { isRefusal, unlessRefused } from '../../errors';
import type { Line } from '../link/line';

export interface PowerControl {
  get(): Promise<number>;
  set(milliwatts: number): Promise<unknown>;
}

/** No model has more. */
const MOST_MW = 2000;
/** A reader may round to its next step, which is 1 dB at most. */
const ROUNDING = 1.3;

/** The power of the whole reader, or of one antenna. */
export const powerOf = (line: Line, readPoint?: string): PowerControl =>
  readPoint === undefined
    ? { get: () => line.command('GetPower'), set: (milliwatts) => line.set('SetPower', { milliwatts }) }
    : {
        get: () => line.command('GetReadPointPower', { readPoint }),
        set: (milliwatts) => line.set('SetReadPointPower', { readPoint, milliwatts }),
      };

/** Gives the power that the reader has instead, where the wanted one is below its least. Throws any other refusal. */
export async function setPower(control: PowerControl, wanted: number): Promise<number | undefined> {
  let refusal: Error | undefined;
  let present: number | undefined;
  const takes = async (milliwatts: number) => {
    const taken = await control.set(milliwatts).then(
      () => true,
      (error: unknown) => {
        if (!isRefusal(error)) throw error;
        refusal ??= error;
        return false;
      },
    );
    present = await unlessRefused(control.get());
    return taken && (present ?? 0) <= milliwatts * ROUNDING + 1;
  };
  if (await takes(wanted)) return undefined;

  // No command tells a model's range. Nothing is transmitted during the search.
  const top = present ?? MOST_MW;
  let [low, high] = [wanted, wanted];
  let found = false;
  while (!found && high < top) {
    [low, high] = [high, Math.min(top, 2 * high)];
    found = await takes(high);
  }
  if (!found && refusal) throw refusal;
  while (found && high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (await takes(middle)) high = middle;
    else low = middle;
  }
  return present ?? high;
}
