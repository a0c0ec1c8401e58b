// GS1's application identifiers (AIs): the numbers in brackets in (01)…(21)…, which say what each value is.

/** AIs and their values, in the order in which they are written. */
export type Elements = [ai: string, value: string][];

/** The measures, such as 3103 for a weight in kg. The last digit of each is its number of decimals, 0 to 5. */
const MEASURES = expand('310-316 320-337 340-357 360-369').map((start) => `${start}0-${start}5`);

/** How TDS 2 stores the value of each AI. The names are those of formats.ts, and two formats hold two parts. */
const AIS_BY_FORMAT: Record<string, string> = {
  date: '11-13 15-17 4326 7006',
  dateRange: '7007',
  dateTime: '4324 4325 7003',
  timestamp: '7011 8008',
  flag: '4321-4323',
  country: '4307 4317',
  sequence: '7258',
  digitsThenText: '7023 8004 8010',
  digits2: '7241',
  digits13: '410-417',
  'digits13 text17': '253',
  'digits13 number12': '255',
  digits14: '01 02',
  'digits14 text16': '8003',
  digits18: '00 8006 8017 8018 8026',
  text2: '7010',
  text3: '427 7008',
  text4: '7040 7041',
  text10: '7009 7255',
  text12: '7005',
  text20: '10 21 22 243 254 420 710-716 4318 7020-7022 7240 8002 8012',
  text24: '8007',
  text25: '7242 8013 8020',
  text28: '235',
  text30: '90 240 241 250 251 400 401 403 4308 4319 7002 7230-7239',
  text35: '4300 4301 4310 4311 4320',
  text40: '7253 7254 7259',
  text50: '8009',
  text70: '4302-4306 4312-4316 7257 8110 8112 8200',
  text90: '91-99 7256 8030',
  packed1: '7252',
  packed2: '20',
  packed3: '422 424 426',
  'packed3 text9': '421',
  'packed3 text27': '7030-7039',
  'packed3 number15': '3910-3919 3930-3939',
  packed4: '3940-3943 8111',
  packed6: `${MEASURES.join(' ')} 3950-3953 8005`,
  'packed6 minus': '4330-4333',
  packed8: '7250',
  packed12: '7251',
  packed13: '7001',
  packed14: '8001',
  packed17: '402',
  packed20: '4309',
  number4: '7004',
  number6: '242',
  number8: '30 37',
  number10: '8019',
  number12: '8011',
  number15: '423 425 3900-3909 3920-3929',
};

function expand(ranges: string): string[] {
  return ranges.split(' ').flatMap((range) => {
    const [first = '', last = first] = range.split('-');
    return Array.from({ length: +last - +first + 1 }, (_, i) => String(+first + i).padStart(first.length, '0'));
  });
}

export const AI_FORMATS = new Map(
  Object.entries(AIS_BY_FORMAT).flatMap(([formats, ais]) => expand(ais).map((ai) => [ai, formats.split(' ')] as const)),
);

/** Labels have these too, but no EPC can store them. */
const LABEL_ONLY = expand('03 717 3954-3955 8014 8040-8043');

export const isAi = (ai: string) => AI_FORMATS.has(ai) || LABEL_ONLY.includes(ai);

const LENGTHS = new Map([...AI_FORMATS.keys(), ...LABEL_ONLY].map((ai) => [ai.slice(0, 2), ai.length]));

/** How many digits an AI has, which its first two tell. */
export const aiLength = (firstTwo: string) => LENGTHS.get(firstTwo);

const FIXED: [RegExp, number][] = [
  [/^00/, 18],
  [/^0[123]/, 14],
  [/^1[123567]/, 6],
  [/^20/, 2],
  [/^3[1-6]/, 6],
  [/^41/, 13],
];

/** The number of digits of a value that needs no separator behind it in a barcode. */
export const fixedLength = (ai: string) => FIXED.find(([start]) => start.test(ai))?.[1];
