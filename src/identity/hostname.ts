// The host name that a ++ scheme stores for its Digital Link.
import { invalid } from '../errors';
import { CODE_40, MALFORMED, SEVEN_BIT } from './alphabets';
import { quoted } from './gs1-text';
import { binary, type Bits } from './segments';

const MAX_LENGTH = 63;

/** Common parts of a name take one 7-bit unit, in place of a character that no name has. */
// prettier-ignore
const SHORT_FORMS = {
  30: 'qr.', 31: 'www.', 32: 'id.', 91: '.com', 92: '.org', 93: '.net', 94: '.int', 96: '.edu',
  123: '.gov', 124: '.mil', 125: '.biz', 126: '.eco', 127: '.med',
};

/** Endings take two units: the number of their list, and their position in it. */
const ENDINGS = [
  `ac ad ae af ag ai al am ao aq ar as at au aw ax az ba bb bd be bf bg bh bi bj bm bn bo bq br bs bt bw by bz ca
   cc cd cf cg ch ci ck cl cm cn co cr cu cv cw cx cy cz de dj dk dm do dz ec ee eg eh er es et eu fi fj fk fm fo
   fr ga gd ge gf gg gh gi gl gm gn gp gq gr gs gt gu gw gy hk hm hn hr ht hu id ie il im in io iq ir is it je jm
   jo jp ke kg kh ki km kn kp kr kw ky kz la lb lc li`,
  `lk lr ls lt lu lv ly ma mc md me mg mh mk ml mm mn mo mp mq mr ms mt mu mv mw mx my mz na nc ne nf ng ni nl no
   np nr nu nz om pa pe pf pg ph pk pl pm pn pr ps pt pw py qa re ro rs ru rw sa sb sc sd se sg sh si sk sl sm sn
   sr ss st su sv sx sy sz tc td tf tg th tj tk tl tm tn to tr tt tv tw tz ua ug us uy uz va vc ve vg vi vn vu wf
   ws ye yt za zm zw`,
  `com.au net.au org.au co.at com.bd co.bd com.br net.br co.nz com.ng com.pk co.in com.in co.il co.jp co.za co.kr
   com.es com.lk co.th co.tt com.tt com.tr biz.tr com.ua co.uk co.zm com.zm com.cn org.cn net.cn gov.cn`,
  `tech`,
];

/** The standard prints these with the bits of two other endings, so decoders may differ on them. */
const NEVER_WRITTEN = ['.org.cn', '.net.cn'];

const TEXT_OF_BITS = new Map([
  ...Object.entries(SHORT_FORMS).map(([unit, text]) => [binary(Number(unit), 7), text] as const),
  ...ENDINGS.flatMap((list, number) =>
    list.split(/\s+/).map((ending, position) => [binary(number, 7) + binary(position, 7), `.${ending}`] as const),
  ),
]);

const LONGEST_FIRST = [...TEXT_OF_BITS]
  .filter(([, text]) => !NEVER_WRITTEN.includes(text))
  .sort(([, a], [, b]) => b.length - a.length);

/** The name comes from a tag and goes into a link, so a character that would end the link's host makes it no name. */
const isHostname = (name: string) => name.length <= MAX_LENGTH && /^[\w.:-]+$/.test(name);

export function encodeHostname(name: string): string {
  if (!isHostname(name))
    throw invalid(
      `hostname must be a name such as id.example.com, of up to ${MAX_LENGTH} characters, not ${quoted(name)}.`,
    );
  if (CODE_40.fits.test(name)) return `0${binary(name.length, 6)}${CODE_40.encode(name)}`;
  let units = '';
  for (let at = 0; at < name.length;) {
    const [bits, text] = LONGEST_FIRST.find(([, each]) => name.startsWith(each, at)) ?? [];
    units += bits ?? SEVEN_BIT.encode(name[at]!);
    at += text?.length ?? 1;
  }
  return `1${binary(units.length / 7, 6)}${units}`;
}

function decodeUnits(bits: Bits, count: number): string {
  let name = '';
  for (const end = bits.left - 7 * count; bits.left > end;) {
    let unit = bits.take(7);
    if (parseInt(unit, 2) < ENDINGS.length) unit += bits.take(7);
    if (bits.left < end || (unit.length > 7 && !TEXT_OF_BITS.has(unit))) throw MALFORMED;
    name += TEXT_OF_BITS.get(unit) ?? String.fromCharCode(parseInt(unit, 2));
  }
  return name;
}

export function decodeHostname(bits: Bits): string {
  const [inUnits, count] = [bits.small(1), bits.small(6)];
  const name = inUnits ? decodeUnits(bits, count) : CODE_40.decode(bits, count);
  if (!isHostname(name)) throw MALFORMED;
  return name;
}
