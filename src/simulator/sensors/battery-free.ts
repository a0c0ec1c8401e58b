// Chips that measure when they are asked, with the answers that the reader's firmware makes of that.
import type { RequestValues } from '../../protocol/commands';
import { hexOf } from '../../protocol/frames';
import { refuse } from '../refusal';
import { SimulatedTag, type TagOptions } from '../tag';
import type { Climate } from './climate';

type Custom = RequestValues<'CustomCommand_EPC_C1G2'>;

export const hexOfWords = (...words: number[]) =>
  hexOf(Buffer.from(words.flatMap((word) => [(word >> 8) & 0xff, word & 0xff])));

/** Of a real tag, as Axzon has published it, and the two points that it holds. */
const CALIBRATION = 'C60390689B3E5604';
const [CODE_1, TEMP_1, CODE_2, TEMP_2] = [2310, 1101, 2546, 1409];
const CHANNEL = 3;

export class MagnusTag extends SimulatedTag {
  onChipRssi = 13;
  sensorCode: number;

  constructor(
    options: TagOptions,
    readonly climate: Climate,
    private readonly isS3: boolean,
  ) {
    super({ ...options, user: options.user ?? (isS3 ? '00'.repeat(16) + CALIBRATION : '') });
    this.sensorCode = isS3 ? 135 : 17;
  }

  override read(bank: number, address: number, length: number, password?: string): string {
    const isCode = bank === 0 && length === 2 && address === (this.isS3 ? 24 : 22);
    return isCode ? hexOfWords(this.sensorCode) : super.read(bank, address, length, password);
  }

  override customCommand({ subCommand, password }: Custom): string {
    this.secured(password);
    const radio = (this.onChipRssi << 8) | CHANNEL;
    if (subCommand === (this.isS3 ? 40 : 41)) return hexOfWords(this.sensorCode, radio);
    if (subCommand !== 39 || !this.isS3) refuse('TAG_ERROR');
    const tenths = this.climate.temperatureAt(Date.now()) * 10 + 800;
    const code = Math.round(CODE_1 + ((tenths - TEMP_1) * (CODE_2 - CODE_1)) / (TEMP_2 - TEMP_1));
    return hexOfWords(code, CODE_1, TEMP_1, CODE_2, TEMP_2, radio);
  }
}

export class Em4325Tag extends SimulatedTag {
  /** The top bits of the sensor word: 0x8000 low battery, 0x4000 auxiliary, 0x2000 too warm and 0x1000 too cold. */
  alarms = 0;

  constructor(
    options: TagOptions,
    readonly climate: Climate,
  ) {
    super(options);
  }

  override customCommand(request: Custom): string {
    if (request.subCommand !== 20) return super.customCommand(request);
    this.secured(request.password);
    const quarters = Math.round(this.climate.temperatureAt(Date.now()) * 4);
    const value = Math.abs(quarters) > 0xff ? 0x100 : quarters & 0x1ff;
    const seconds = Math.floor(Date.now() / 1000);
    const uid = parseInt(request.data ?? '0', 16) & 1 ? `0C${hexOf(this.banks[2], 0, 12)}` : '';
    return hexOfWords(this.alarms | value, 0, seconds >>> 16, seconds) + uid;
  }
}
