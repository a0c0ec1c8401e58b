// "Check this reader": puts to a reader the questions that its manuals leave open. It changes no tag and no output.
import { CaenError, hasCode } from '../../errors';
import { now, within } from '../../time';
import type { ReaderCore } from '../core';
import type { Line } from '../link/line';
import type { JobOptions } from '../link/queue';
import { Bench, resultIn, type Known, type Test } from './bench';
import { open, QUESTIONS, sentenceOf, type Answer, type Diagnosis, type Finding, type Question } from './findings';
import { masks, tagCommands } from './mask-tests';
import { firstRound, parts, sessions, tids } from './round-tests';
import { antennas, idleAbort, pins, settings } from './settings-tests';
import { stream } from './stream-tests';
import { Transcript } from './transcript';

/** In the order in which they run. The one that may upset a reader is the last. */
const TESTS = { settings, antennas, pins, firstRound, parts, tids, masks, tagCommands, stream, sessions, idleAbort };
/** A test that is still running then goes on to put its settings back, but the report does not wait for it. */
const LIMIT_MS = 28_000;

class Check {
  readonly answers: Partial<Record<Question, Answer>> = {};
  readonly known: Known = { settings: {}, readPoints: new Set() };
  readonly transcripts = new Map<string, Transcript>();

  /** Each test is a job of its own, so the end of a pulse or a write of the flow waits for one test at most. */
  async run(reader: ReaderCore, signal: AbortSignal): Promise<void> {
    for (const [name, test] of Object.entries<Test>(TESTS)) {
      if (test.needsTag && !this.known.tag) this.answerAll(test, open('needsTag'));
      else await reader.exclusive((line) => this.runTest(line, name, test), { signal });
    }
  }

  private async runTest(line: Line, name: string, test: Test): Promise<void> {
    const transcript = new Transcript();
    const bench = new Bench(line, this.known, transcript.received);
    let untap;
    try {
      // Replies come in order. After this one, no late reply to the flow, which may hold a password, is on its way.
      await bench.ask('GetReaderInfo');
      this.transcripts.set(name, transcript);
      untap = line.tap(transcript.add);
      Object.assign(this.answers, await test.run(bench));
    } catch (error) {
      if (!(error instanceof CaenError) || error.code === 'NOT_CONNECTED') throw error;
      this.answerAll(test, open('failed', error.details.resultCode ? resultIn(error) : error.code));
    } finally {
      untap?.();
    }
  }

  private answerAll({ asks }: Test, answer: Answer): void {
    for (const question of asks) this.answers[question] = answer;
  }
}

/** It fails only where the reader cannot be reached at all. After that, what it has found is always reported. */
export async function diagnose(
  reader: ReaderCore,
  { signal, limit = LIMIT_MS }: JobOptions & { limit?: number } = {},
): Promise<Diagnosis> {
  const [started, time] = [now(), new Date().toISOString()];
  const info = await reader.exclusive(() => Promise.resolve(reader.info!), { signal, maxWait: limit });
  const check = new Check();
  const over = new AbortController();
  let complete = false;
  let fault: Error | undefined;
  const running = check.run(reader, signal ? AbortSignal.any([signal, over.signal]) : over.signal).then(
    () => (complete = true),
    (error: Error) => (fault = hasCode(error, 'NOT_CONNECTED', 'TIMEOUT', 'QUEUE_FULL') ? undefined : error),
  );
  // After a lost link the settings are put back at the next connect, so the caller must not close the Reader before it.
  const settled = running.then(() => (complete ? undefined : reader.exclusive(() => Promise.resolve(), { signal })));
  await within(started + limit - now(), settled);
  over.abort();
  if (fault) throw fault;

  const findings = (Object.entries(QUESTIONS) as [Question, string][]).map(([id, question]): Finding => ({
    id,
    question,
    ...(check.answers[id] ?? open('cutShort')),
  }));
  return {
    ...info,
    time,
    duration: Math.round(now() - started),
    link: reader.transport.kind,
    complete,
    summary: findings.map(sentenceOf),
    findings,
    settings: { ...check.known.settings },
    bytes: Object.fromEntries([...check.transcripts].map(([name, { lines }]) => [name, lines])),
  };
}
