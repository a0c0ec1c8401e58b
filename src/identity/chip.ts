/** What a TID says about a tag's chip. The names are there only for the chips that we know. */
export interface Chip {
  /** The number that GS1 gave to the chip's designer (9 bits). */
  designer: number;
  /** The designer's own number for the model (12 bits). */
  model: number;
  designerName?: string;
  modelName?: string;
}

/** A model's number, or the first and last of a family whose members differ only in options. */
type Model = [name: string, first: number, last?: number];

// prettier-ignore
const DESIGNERS: Record<number, [name: string, ...models: Model[]]> = {
  0x001: ['Impinj',
    ['Monza 4D', 0x100], ['Monza 4QT', 0x105], ['Monza 4E', 0x10c], ['Monza 4i', 0x114], ['Monza 5', 0x130],
    ['Monza X-2K', 0x140], ['Monza X-8K', 0x150], ['Monza R6', 0x160], ['Monza R6-P', 0x170],
    ['Monza R6-A or R6-B', 0x171], ['M750', 0x190], ['M730', 0x191], ['M770', 0x1a0], ['M780', 0x1c0, 0x1cf]],
  0x002: ['Texas Instruments'],
  0x003: ['Alien', ['Higgs 2', 0x411], ['Higgs 3', 0x412], ['Higgs 4', 0x414], ['Higgs EC', 0x811]],
  0x006: ['NXP',
    ['UCODE G2XM', 0x003], ['UCODE G2XL', 0x004], ['UCODE G2iL', 0x806], ['UCODE G2iL+', 0x807],
    ['UCODE G2iM', 0x80a], ['UCODE G2iM+', 0x80b], ['UCODE 7', 0x810], ['UCODE 7m', 0x811], ['UCODE 7xm', 0x812],
    ['UCODE 7xm', 0xd12], ['UCODE 7xm+', 0xd92], ['UCODE 8', 0x894], ['UCODE 8m', 0x994], ['UCODE 9', 0x995],
    ['UCODE DNA Track', 0xc12], ['UCODE DNA', 0xf92]],
  0x007: ['STMicroelectronics'],
  0x00b: ['EM Microelectronic',
    ['EM4324', 0x000, 0x003], ['EM4325', 0x040, 0x04f], ['EM4124', 0x080, 0x08f], ['EM4423', 0x0a0, 0x0a7],
    ['EM4126', 0x0c0, 0x0c7], ['EM4227', 0x100, 0x107], ['EM4425', 0x110, 0x11f], ['EM4152', 0x120, 0x123]],
  0x00f: ['Quanray'],
  0x010: ['Fujitsu'],
  0x012: ['CAEN RFID'],
  0x01b: ['Nationz'],
  0x01c: ['Invengo'],
  0x01d: ['Kiloway'],
  0x020: ['ORIDAO'],
  0x024: ['Axzon', ['Magnus S2', 0x020, 0x02f], ['Magnus S3', 0x030, 0x03f], ['Xerxes', 0x050, 0x05f]],
  0x027: ['Fudan'],
  0x028: ['Farsens'],
  0x02f: ['ams'],
  0x03a: ['Asygn'],
};

/** Only a TID of class E2 has this layout: 3 bits of features, the designer, and the model. */
const CLASS_E2 = /^E2[0-9A-F]{6}/i;

/** The chip of a TID in hex, or undefined if the TID is missing, too short or of another class. */
export function chipOf(tid: string | null | undefined): Chip | undefined {
  if (!tid || !CLASS_E2.test(tid)) return undefined;
  const bits = parseInt(tid.slice(2, 8), 16);
  const chip: Chip = { designer: (bits >> 12) & 0x1ff, model: bits & 0xfff };
  const known = DESIGNERS[chip.designer];
  if (!known) return chip;
  const [designerName, ...models] = known;
  chip.designerName = designerName;
  const model = models.find(([, first, last = first]) => chip.model >= first && chip.model <= last);
  if (model) chip.modelName = model[0];
  return chip;
}

/** A chip in a few words, such as "Impinj Monza R6". A number without a name is in hex, as data sheets have it. */
export function chipName({ designer, model, designerName, modelName }: Chip): string {
  const hex = (number: number) => `0x${number.toString(16).toUpperCase().padStart(3, '0')}`;
  return `${designerName ?? hex(designer)} ${modelName ?? hex(model)}`;
}
