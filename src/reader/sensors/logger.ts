// The operations on a logger.
import { CaenError, hasCode } from '../../errors';
import { now } from '../../time';
import { causeOf, mayPass, type Contact } from './contact';
import { decodeLogs, planLog, type LogPlan } from './log';
import { CONTROL, LoggerState, REGISTER, STATE } from './logger-state';
import { sensorError, type LoggerModel, type Operation } from './models';
import type { Registers } from './registers';
import type { Reading } from './result';

/** One bin, for everything up to 70 °C, that stores values and no times. */
const ONE_BIN = [1, 1, 0, 0x08c0];
const LOOK_MS = 500;
const MAX_UNFINISHED = 100;

/** What downloads that failed had read, by tag and log. A log only grows, so the next download goes on from there. */
const unfinished = new Map<string, Buffer[]>();

function wordsOf(...values: number[]): Buffer {
  return Buffer.from(values.flatMap((value) => [value >> 8, value & 0xff]));
}

/** Changes when the logger is reset and started again. */
const runOf = (state: LoggerState) => `${state.time(REGISTER.clock)} ${state.began}`;

export class Logger {
  /** A setting may have reached the logger, and the change that it prepares has not. */
  private isHalfway = false;

  constructor(
    private readonly model: LoggerModel,
    private readonly contact: Contact,
    private readonly registers: Registers,
    private readonly options: { interval: number; downloaded(share: number): void },
  ) {}

  async run(operation: Operation): Promise<Reading> {
    try {
      return await this[operation]();
    } catch (error) {
      if (!this.isHalfway || !(error instanceof CaenError)) throw error;
      const advice = 'Only a setting may have changed: logging and the log are as they were. Send the message again.';
      throw new CaenError(error.code, `${causeOf(error)} ${advice}`, { bytesWritten: 0, ...error.details });
    }
  }

  private async measure(): Promise<Reading> {
    return (await this.state()).reading;
  }

  private async download(): Promise<Reading> {
    const state = await this.settledState();
    const plans = this.model.quantities.map((quantity) => planLog(state, quantity));
    const { epc, tid } = this.contact.tag;
    const key = `${epc} ${tid} ${this.model.name} ${runOf(state)}`;
    const kept = unfinished.get(key);
    unfinished.delete(key);
    const logs = kept?.every((log, i) => log.length <= plans[i]!.size * 2) ? kept : plans.map(() => Buffer.alloc(0));
    try {
      await this.readLogs(plans, logs);
      const after = await this.state();
      if (runOf(after) !== runOf(state) || after.sampleCount < state.sampleCount || after.has(CONTROL.reset)) {
        throw sensorError('The logger was reset during the download, so what was read is of no use.');
      }
    } catch (error) {
      // Without a start time, nothing would show later that it is still the same log.
      if (mayPass(error) && state.started !== undefined) unfinished.set(key, logs);
      if (unfinished.size > MAX_UNFINISHED) unfinished.delete(unfinished.keys().next().value!);
      throw error;
    }
    const read = plans.map((plan, i): [LogPlan, Buffer] => [plan, logs[i]!]);
    return { ...state.reading, ...decodeLogs(state, read) };
  }

  private async start(): Promise<Reading> {
    const state = await this.settledState();
    if (state.logging) throw sensorError('The logger is logging already, and nothing was changed.');
    if (state.sampleCount > 0) {
      throw sensorError('The logger still holds a log, and nothing was changed. Download it, and reset the logger.');
    }
    const bins = state.binsOf(this.model.quantities[0]!);
    // Bins that somebody has set up carry the limits of the alarms, so they stay if they can give a log.
    const keepsBins = state.word(REGISTER.binsInUse) !== 0 && bins.every(({ values }) => values);
    if (!keepsBins) await this.set(REGISTER.binsInUse, () => ONE_BIN);
    const intervals = keepsBins ? bins.map(({ register }) => register) : [this.model.quantities[0]!.intervals];
    for (const register of intervals) await this.set(register, () => [this.options.interval / 1000]);
    await this.setClock();
    const ready = await this.settledState();
    if (ready.intervalOf(this.model.quantities[0]!) !== this.options.interval || !ready.time(REGISTER.clock)) {
      throw new CaenError('VERIFY_FAILED', 'The logger does not hold its interval and time, so it was not started.');
    }
    const control = (ready.word(REGISTER.control) & ~this.model.delayBits) | CONTROL.logging;
    // The bit alone may be no more than what was written.
    const hasBegun = (after: LoggerState) => after.sampleCount > 0 || (!!after.began && after.began !== state.began);
    return this.change('start', control, (after) => after.logging === true && hasBegun(after));
  }

  private async stop(): Promise<Reading> {
    const state = await this.settledState();
    if (!state.logging) return state.reading;
    return this.change('stop', state.word(REGISTER.control) & ~CONTROL.logging, (after) => !after.logging);
  }

  private async reset(): Promise<Reading> {
    const state = await this.state();
    const isEmpty = (after: LoggerState) => !after.has(CONTROL.reset) && after.sampleCount === 0;
    if (state.has(CONTROL.reset)) return this.shown('reset', isEmpty);
    if (this.model.clockBeforeReset) await this.setClock();
    return this.change('reset', (state.word(REGISTER.control) & ~CONTROL.logging) | CONTROL.reset, isEmpty);
  }

  private async state(): Promise<LoggerState> {
    const words = await this.contact.patiently(() => this.registers.read(STATE.first, STATE.count));
    const state = new LoggerState(this.model, words);
    const other = state.likelierModel;
    if (!other) return state;
    throw sensorError(
      `The logger has samples where an ${other.name} counts them, and none where an ${this.model.name} does. ` +
        'Check the model.',
    );
  }

  private async settledState(): Promise<LoggerState> {
    const state = await this.state();
    if (!state.has(CONTROL.reset)) return state;
    throw sensorError('The logger is still erasing its log, which can take minutes. Try again later.');
  }

  /** Adds to `logs` as it goes, so that the caller has the pieces after a failure too. */
  private async readLogs(plans: LogPlan[], logs: Buffer[]): Promise<void> {
    const total = plans.reduce((sum, { size }) => sum + size * 2, 0);
    for (const [i, { quantity, size }] of plans.entries()) {
      for (let held = logs[i]!; held.length < size * 2; logs[i] = held) {
        this.options.downloaded(logs.reduce((sum, log) => sum + log.length, 0) / total);
        const [done, before] = [held.length / 2, held];
        const next = () => this.registers.readOn(quantity.log[0] + done, size - done, before);
        held = Buffer.concat([held, await this.contact.patiently(next)]);
      }
    }
  }

  /** A setting, like every change, is sent once. Only what failed before the logger could have it is tried again. */
  private async set(register: number, values: () => number[]): Promise<void> {
    const failure = await this.sendOnce(register, values);
    this.isHalfway = true;
    if (failure) throw failure;
  }

  private setClock(): Promise<void> {
    return this.set(REGISTER.clock, () => {
      const seconds = Math.round(Date.now() / 1000);
      return [seconds & 0xffff, seconds >>> 16];
    });
  }

  /** Gives the failure of a write that the logger may have all the same. */
  private sendOnce(register: number, values: () => number[]): Promise<CaenError | undefined> {
    return this.contact.patiently(async () => {
      let isSent = false;
      try {
        await this.registers.write(register, wordsOf(...values()), () => (isSent = true));
      } catch (error) {
        const isRefused = hasCode(error, 'TAG_LOCKED', 'SENSOR_ERROR') && !mayPass(error);
        if (!isSent || isRefused) throw error;
        return error as CaenError;
      }
    });
  }

  /** Writes the control register. Whatever becomes of the write, what the logger shows afterwards decides. */
  private async change(what: string, control: number, shows: (state: LoggerState) => boolean): Promise<Reading> {
    await this.sendOnce(REGISTER.control, () => [control]);
    this.isHalfway = false;
    return this.shown(what, shows);
  }

  private async shown(what: string, shows: (state: LoggerState) => boolean): Promise<Reading> {
    const { patience } = this.contact.options;
    const advice = 'It was not sent again. Measure the logger to see its state, before you repeat it.';
    try {
      for (const until = now() + patience; ; await this.contact.pause(LOOK_MS)) {
        const state = await this.state();
        if (shows(state)) return state.reading;
        if (now() >= until) break;
      }
    } catch (error) {
      const cause = causeOf(error);
      throw new CaenError('OUTCOME_UNKNOWN', `The ${what} was sent, but could not be checked. ${cause} ${advice}`);
    }
    throw new CaenError('VERIFY_FAILED', `The logger does not show the ${what} after ${patience} ms. ${advice}`);
  }
}
