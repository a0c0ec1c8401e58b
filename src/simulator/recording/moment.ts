import type { Input } from '../../input';

const NUMBER = /^-?\d+([.,]\d+)?$/;
const CLOCK = /^(.*?)[T\s]*(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)\s*([AP]M)?\s*(Z|UTC|[+-]\d\d:?\d\d)?$/i;
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/;
const OTHER_DATE = /^(\d\d?[-/. ](\d\d?|\p{L}{3,})[-/. ]\d{2,4},?)?$/u;

export const numberIn = (text: string) => (NUMBER.test(text) ? Number(text.replace(',', '.')) : undefined);

/** Only differences matter, so a date such as 01/02/2025, which can be read in two ways, is left out. */
function dayOf(date: string): number | undefined {
  const [, year, month, day] = YEAR_FIRST.exec(date)?.map(Number) ?? [];
  if (year) return Date.UTC(year, month! - 1, day);
  return OTHER_DATE.test(date) ? 0 : undefined;
}

function clockIn(text: string): number | undefined {
  const [, date, hour, minute, second, half, zone = ''] = CLOCK.exec(text) ?? [];
  const day = date === undefined ? undefined : dayOf(date);
  if (day === undefined) return;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const [, sign, zoneHours = 0, zoneMinutes = 0] = /([+-])(\d\d):?(\d\d)/.exec(zone) ?? [];
  const ahead = (Number(zoneHours) * 60 + Number(zoneMinutes)) * (sign === '-' ? -1 : 1);
  return day + (hours * 60 + Number(minute) - ahead) * 60_000 + numberIn(second!)! * 1000;
}

/** The time of a recorded line, in ms. */
export const moment: Input<number> = {
  kind: 'other',
  needs: 'a number of ms, or a time such as 2025-10-20T14:25:39.245',
  parse(value) {
    // A fraction of this size is a time in seconds since 1970, which would play a thousand times too fast.
    if (typeof value === 'number')
      return Number.isFinite(value) && !(value % 1 && value > 1e9 && value < 4e9) ? value : undefined;
    const text = typeof value === 'string' && value.length < 100 ? value.trim() : '';
    return numberIn(text) ?? clockIn(text);
  },
};
