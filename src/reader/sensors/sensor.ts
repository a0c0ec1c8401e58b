// One operation on one sensor tag: check the input, find the tag, and hand it to the code for its kind of model.
import { randomUUID } from 'node:crypto';
import { CaenError, invalid } from '../../errors';
import { chipName, chipOf } from '../../identity/chip';
import { check, checkOptional } from '../../input';
import { tidOf } from '../access/census';
import { chooseTag, type Tag, type TagOptions } from '../access/choice';
import { readRange } from '../access/read';
import { notAllowed, type ReaderCore } from '../core';
import type { Line } from '../link/line';
import type { JobOptions } from '../link/queue';
import { measureEm4325, measureMagnus } from './battery-free';
import { Contact } from './contact';
import { Logger } from './logger';
import { Mailbox } from './mailbox';
import { DEFAULT_INTERVAL, isIrreversible, logInterval, MODEL_NAMES, MODELS, obstacleTo } from './models';
import { patienceInput, sensorError, sensorModel, sensorOperation } from './models';
import type { EmModel, LoggerModel, MagnusModel, ModelName, Operation } from './models';
import { PlainRegisters, type Registers } from './registers';
import type { Measurement, Progress, Reading } from './result';
import { inTurn } from './turns';

export interface SensorOptions extends TagOptions {
  /** `auto` unless given. That goes by the TID, and finds no logger. */
  model?: ModelName | 'auto';
  /** `measure` unless given. */
  operation?: Operation;
  /** For `start`: the time between two samples, in ms. */
  interval?: number;
  /** How long to wait for a logger that has gone out of range, or that does not show a change yet, in ms. */
  patience?: number;
  /** For `stop` and `reset`. */
  allowIrreversible?: boolean;
  onProgress?(progress: Progress): void;
}

/** Erasing a log is reported to take minutes. */
const PATIENCE: Record<Operation, number> = {
  measure: 2000,
  download: 60_000,
  start: 15_000,
  stop: 15_000,
  reset: 300_000,
};
/** The part of a TID that names the chip. */
const CHIP_BYTES = 4;

function checked(options: SensorOptions) {
  const name = check('model', sensorModel, options.model ?? 'auto');
  const operation = check('operation', sensorOperation, options.operation ?? 'measure');
  const obstacle = obstacleTo(operation, name);
  if (obstacle === 'needsLogger') {
    throw invalid(`operation "${operation}" is for loggers. Choose the model RT0005, RT0012 or RT0013.`);
  }
  if (obstacle) {
    const model = MODELS[name as ModelName] as LoggerModel;
    const advice = "Nothing was sent. Use CAEN's own program for that.";
    throw new CaenError('UNSUPPORTED', `The ${model.name} is never told to ${operation}: ${model.disputed}. ${advice}`);
  }
  if (isIrreversible(operation) && options.allowIrreversible !== true) throw notAllowed(`A logger's ${operation}`);
  const interval = check('interval', logInterval, options.interval ?? DEFAULT_INTERVAL);
  const patience = checkOptional('patience', patienceInput, options.patience) ?? PATIENCE[operation];
  return { name, operation, interval, patience };
}

/** The model that the TID names. A tag that is known to be something else is refused, whatever model was asked for. */
async function modelOf(line: Line, tag: Tag, asked: ModelName | 'auto'): Promise<ModelName> {
  const read = async () =>
    asked === 'auto'
      ? (await readRange(line, tag, 'tid', 0, CHIP_BYTES)).toString('hex')
      : tidOf(line, tag.source, tag.epc, CHIP_BYTES);
  const chip = chipOf(tag.tid) ?? chipOf(await read());
  const found = chip?.modelName && MODEL_NAMES.find((name) => (MODELS[name] as EmModel).chip === chip.modelName);
  if (found && (asked === 'auto' || asked === found)) return found;
  if (asked !== 'auto' && !chip?.modelName) return asked;
  const is = `The chip of the tag ${tag.epc} is ${chip ? `"${chipName(chip)}"` : 'unknown'}`;
  throw sensorError(
    asked === 'auto'
      ? `${is}, and no sensor that a TID shows. If the tag is a CAEN logger, choose its model in the node.`
      : `${is}, not ${MODELS[asked].name}. Check the model, or choose "auto".`,
  );
}

export async function runSensor(reader: ReaderCore, options: SensorOptions, job: JobOptions): Promise<Measurement> {
  const { name, operation, interval, patience } = checked(options);
  const model = name === 'auto' ? undefined : MODELS[name];
  // An operation is several commands, which must all reach one tag. So twins are refused where no TID tells them apart.
  const refusingTwins = { ...options, tid: options.tid ?? (options.epc === undefined ? undefined : null) };
  // The chips' own commands take no mask.
  const choice = chooseTag(refusingTwins, model?.kind !== 'logger');
  const resultOf = ({ epc, tid, source }: Tag, model: ModelName, reading: Reading): Measurement => {
    const chip = chipOf(tid);
    const tag = { epc, ...(tid && { tid }), ...(chip && { chip }) };
    return { id: randomUUID(), time: Date.now(), ...tag, reader: reader.name, source, model, operation, ...reading };
  };

  if (name === 'auto' || model?.kind !== 'logger') {
    return reader.exclusive(async (line) => {
      const tag = await choice.find(line);
      const found = await modelOf(line, tag, name);
      const row = MODELS[found] as MagnusModel | EmModel;
      return resultOf(
        tag,
        found,
        await (row.kind === 'magnus' ? measureMagnus(line, tag, row) : measureEm4325(line, tag)),
      );
    }, job);
  }

  const tag = await reader.exclusive(async (line) => {
    const found = await choice.find(line);
    return { ...found, tid: found.tid ?? (await tidOf(line, found.source, found.epc)) };
  }, job);
  const progress: Progress = { share: 0, waiting: false };
  const report = (news: Partial<Progress>) => {
    Object.assign(progress, news);
    reader.guarded(() => options.onProgress?.({ ...progress }));
  };
  const contact = new Contact(reader, tag, {
    signal: options.signal,
    patience,
    byTid: operation === 'download',
    waiting: (waiting) => report({ waiting }),
  });
  const mailbox = model.mailbox ? new Mailbox(contact) : undefined;
  const registers: Registers = mailbox ?? new PlainRegisters(contact);
  const logger = new Logger(model, contact, registers, { interval, downloaded: (share) => report({ share }) });
  return inTurn(tag.epc, options.signal, async () => {
    if (operation !== 'measure') report({});
    try {
      const reading = await logger.run(operation);
      // This comes last, because a full log has given the proof by then and saves the exchange.
      await contact.patiently(async () => registers.assertLogger?.());
      return resultOf(tag, name, reading);
    } catch (error) {
      throw mailbox ? await mailbox.undo(error) : error;
    }
  });
}
