const formats = new Map<string | undefined, Intl.DateTimeFormat>();

/** Such as `+01:00`: how far the zone's clocks were from UTC at that time. With no zone it is the host's. */
export function offsetAt(time: number, timeZone?: string): string {
  if (!formats.has(timeZone))
    formats.set(timeZone, new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }));
  return /GMT([+-]\d\d:\d\d)/.exec(formats.get(timeZone)!.format(time))?.[1] ?? '+00:00';
}

/** A date of GS1's form YYMMDD as YYYY-MM-DD. The day 00 is the last of its month. */
export function fullDate(short: string, time: number): string {
  const [year, month, day] = short.match(/../g)!.map(Number) as [number, number, number];
  // GS1 takes two digits for the year from 49 years ago to 50 years ahead.
  const earliest = new Date(time).getUTCFullYear() - 49;
  const fullYear = earliest + ((((year - earliest) % 100) + 100) % 100);
  return new Date(Date.UTC(fullYear, day === 0 ? month : month - 1, day)).toISOString().slice(0, 10);
}
