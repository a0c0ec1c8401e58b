// The files that the simulator can play.
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readRecording } from '../../src/simulator/recording/recording';
import { EPC, failure, OTHER } from '../support/rig.mjs';
import { scratchFolder } from '../support/scratch.mjs';

const LIMITS = { antennas: 4, pins: 4 };
const START = Date.UTC(2025, 9, 20, 17, 25, 39);
const READS = [
  { time: 0, epc: EPC, antenna: 2, rssi: -53 },
  { time: 1250, epc: OTHER, antenna: 3, rssi: -54.5 },
];
const saved = READS.map((read) => ({ ...read, time: START + read.time, reader: 'Door "{3\\', gs1: { serial: '1' } }));
const lines = (values, between = '\n') => values.map((value) => JSON.stringify(value)).join(between);
const JSON_LINES = `${lines(saved)}\n`;
const CSV = `time,epc,antenna,rssi\n0,${EPC},2,-53\n1250,${OTHER},3,-54.5\n`;
const timed = (header, first, second) =>
  `${header};EPC;Antenna;RSSI\n${first};${EPC};2;-53\n${second};${OTHER};3;-54,5`;

function fileOf(content) {
  const path = join(scratchFolder(), 'door');
  writeFileSync(path, content);
  return path;
}

async function entries(recording) {
  const all = [];
  for await (const entry of readRecording(recording, LIMITS)) all.push({ ...entry, time: Math.round(entry.time) });
  return all;
}

it.each([
  ['JSON lines', JSON_LINES],
  ['the same from Notepad', `\ufeff${lines(saved, '\r\n\r\n')}`],
  ['the same in UTF-16', Buffer.from(`\ufeff${JSON_LINES}`, 'utf16le')],
  ['the same packed', gzipSync(JSON_LINES)],
  ['a file node that adds no line ends', lines(saved, '')],
  ['lists', lines([[], [saved[0]], [saved[1]]])],
  ['whole messages', lines(saved.map((payload) => ({ payload, _msgid: 'a' })))],
  ['presence events', lines([{ ...saved[0], event: 'arrived' }, { ...saved[0], event: 'left' }, saved[1]])],
  ['one indented list', JSON.stringify(saved, null, 2)],
  ['a CSV', CSV],
  ['a packed CSV', gzipSync(CSV)],
  [
    'a CSV with a title, quotes and empty rows',
    `Door "3\r\n\r\n"Time","Tag ID",Ant,"RSSI (dBm)"\r\n0,"${EPC}",Ant2,-53 dBm\r\n,,,\r\n1250,${OTHER},Ant3,"−54,5"`,
  ],
  ['a CSV that was appended to', CSV.replace('-53\n', '-53\ntime,epc,antenna,rssi\n')],
  ['antennas from 1 to 4', CSV.replace(',3,', ',4,').replace(',2,', ',3,')],
  [
    'an export of ItemTest',
    `// 20/10/2025 14:40:07\n// AntennaIDs=3,4, Session=1\n// Timestamp, EPC, TID, Antenna, RSSI, Frequency, Hostname\n` +
      `2025-10-20T14:25:39.2450000-03:00;${EPC};;3;-53;918,75;door\n2025-10-20T14:25:40.4950000-03:00;${OTHER};;4;-54,5;918,75;door\n`,
  ],
  ['seconds', timed('Time (s)', '10', '11,25')],
  ['seconds since 1970', timed('Timestamp', START / 1000, START / 1000 + 1.25)],
  ['microseconds since 1970', timed('Timestamp', START * 1000, START * 1000 + 1_250_000)],
  ['times of day', timed('Time', '11:59:59.000 AM', '12:00:00.250 PM')],
  ['dates with the day first', timed('Data/Ora', '20/10/2025 14:25:39', '20/10/2025 14:25:40,25')],
  ['a change to winter time', timed('Time', '2025-10-26T02:59:59+02:00', '2025-10-26T02:00:00.25+01:00')],
])('reads %s', async (_, content) => {
  expect(await entries(fileOf(content))).toMatchObject(READS);
});

it("reads input changes, also as a pin's whole message", async () => {
  expect(
    await entries([
      { time: 5, pin: 1, level: true },
      { time: 7, pin: 0, payload: false },
    ]),
  ).toEqual([
    { time: 0, pin: 1, level: true },
    { time: 2, pin: 0, level: false },
  ]);
});

it('keeps the pace when the time goes back, by a little or to a new run', async () => {
  const times = [5000, 5100, 5090, 9000, 0, 300].map((time) => ({ time, epc: EPC }));
  expect((await entries(times)).map(({ time }) => time)).toEqual([0, 100, 100, 4000, 4000, 4300]);
});

it.each([
  [`${JSON_LINES}{"time":1,"epc":"30\n${JSON_LINES}`, 'Line 3: It is not whole JSON'],
  [`${JSON_LINES}\n{"time":1,\n${JSON_LINES}`, 'Line 4: It is not whole JSON'],
  [`${JSON_LINES}true\n`, 'Line 3: A line must be a read'],
  [`${JSON_LINES}{"count":3}`, 'Line 3: It has no epc and no pin'],
  [`{"epc":"${EPC}"}`, 'Line 1: time is missing'],
  [`{"time":1,"epc":"${EPC}","rssi":-631}`, 'Line 1: rssi must be in dBm'],
  [`{"time":1,"epc":"${EPC}","antenna":4}`, 'Line 1: antenna must be from 0 to 3'],
  ['{"time":1,"pin":4,"level":true}', 'Line 1: pin must be from 0 to 3'],
  [`Door 3\n${CSV}\n1300,3.3E+23,0,-50`, 'Line 6: epc must be'],
  [`${CSV}1300,${EPC},0,-50,5`, 'Line 4: It has more cells than the header'],
  [`${CSV}1300,"${EPC},0,-50`, 'Line 4: It has a quote'],
  [`${CSV}1.5,${EPC},0,-50`, 'Line 4: The time 1.5 may be in seconds or in ms'],
  [`${CSV}soon,${EPC},0,-50`, 'Line 4: time must be'],
  [`${CSV}1300,${EPC},,-50`, 'Line 4: Its antenna is empty'],
  [`{"time":1774000000.25,"epc":"${EPC}"}`, 'Line 1: time must be a number of ms'],
  ['PK\x03\x04', 'Save it as CSV'],
  ['sku,quantity\n1,2', 'neither JSON lines nor a table'],
  ['', 'no reads and no input changes'],
  [gzipSync(JSON_LINES).subarray(0, 60), 'cut short'],
])('names what is wrong with a bad file (%#)', async (content, cause) => {
  const path = fileOf(content);
  const { code, message } = await failure(entries(path));
  expect(code).toBe('INVALID_INPUT');
  expect(message).toContain(`The recording ${path} cannot be played.`);
  expect(message).toContain(cause);
});

it('says that a file is missing, or is a folder', async () => {
  const folder = scratchFolder();
  expect((await failure(entries(join(folder, 'door')))).message).toContain('no such file');
  expect((await failure(entries(folder))).message).toContain('not a file');
});

it.each([
  ['JSON lines', '', (time) => `${JSON.stringify({ ...saved[0], time })}\r\n`],
  ['a CSV', 'time,epc\r\n', (time) => `${time},${EPC}\r\n`],
])('reads %s in pieces, and only as far as the file went at the start', async (_, header, line) => {
  const times = [...Array(20_000).keys()];
  const path = fileOf(header + times.map(line).join(''));
  const reading = readRecording(path, LIMITS);
  const got = [(await reading.next()).value.time];
  // The last line changes after the first has been given, and one more is added.
  writeFileSync(path, header + [...times.slice(0, -1), 77_777].map(line).join(''), { flag: 'r+' });
  appendFileSync(path, line(88_888));
  for await (const { time } of reading) got.push(time);
  expect(got).toEqual([...times.slice(0, -1), 77_777]);
});
