// The questions that a check puts to a reader, and the shape of its report. The editor uses this file too.
import type { ReaderInfo } from '../link/handshake';

export const QUESTIONS = {
  antennasGood: 'Are the antennas of Source_0 in good order?',
  allAntennas: 'Does Source_0 hold every antenna port?',
  pinsAreInputs: 'Are all pins inputs?',
  pinsHigh: 'Are all inputs high?',
  queries: 'Does it answer every query about its settings?',
  channels: 'Does it have notification channels?',
  triggerUnit: 'Do triggers count in milliseconds?',
  tags: 'Does it find a tag?',
  rssiTenths: 'Is the RSSI in tenths of a dBm?',
  secondsFirst: 'Do time stamps begin with the seconds?',
  pc: 'Does it give the PC word?',
  xpc: 'Does it give the XPC word?',
  phase: 'Does it give the phase?',
  frequency: 'Does it give the frequency?',
  wholeTid: 'Does an inventory give 12 bytes of the TID?',
  everyTid: 'Does every read have its TID?',
  tidLength: 'Can the length of the TID be set?',
  framed: 'Can a round come tag by tag, with no limit to its size?',
  bigReply: 'Does an ordinary reply hold more than 65,535 bytes?',
  maskWithAll: 'Does a mask work with "selected" at 0?',
  maskWithSelected: 'Does a mask work with "selected" at 3?',
  selectedHides: 'Does "selected" at 3 hide the tags from a plain inventory?',
  maskBank: 'Can a mask name a bank?',
  tagByMask: 'Can a command choose its tag by a mask?',
  queryAck: 'Does it know QueryAck by the code 9D?',
  blockLockId: 'Does it take the EPC in a block lock query?',
  resetSession: 'Does it have ResetSession?',
  tagsSleep: 'Do tags fall silent after a round in a session other than S0?',
  readCycle: 'Can the read cycle be set, as a continuous inventory needs?',
  sdkShape: "Does a continuous inventory have the shape that CAEN's SDKs expect?",
  dwells: 'Does it begin at the first antenna, and stay on each for a while?',
  restartResets: 'Does a restart put the read cycle back to 1?',
  streamOutlives: 'Does a continuous inventory go on after its client has gone?',
  idleAbort: 'Is the stop byte harmless while it is idle?',
} as const;

/** Why a question is still open. */
export const REASONS = {
  needsTag: 'it needs a tag in front of an antenna of Source_0',
  needsTwoAntennas: 'it needs tags in front of two antennas of Source_0',
  needsManyTags: 'it needs about 800 tags in the field',
  disturbs: 'finding out would disturb the reader',
  notTold: 'the reader does not tell',
  failed: 'the reader gave no clear answer',
  cutShort: 'the check ended before it',
} as const;

export type Question = keyof typeof QUESTIONS;
export type Reason = keyof typeof REASONS;

export interface Answer {
  answer: 'yes' | 'no' | 'unknown';
  reason?: Reason;
  /** What was seen, in numbers and the protocol's own names. */
  detail?: string;
}

export interface Finding extends Answer {
  id: Question;
  question: string;
}

export interface Diagnosis extends ReaderInfo {
  /** ISO 8601. */
  time: string;
  duration: number;
  link: string;
  /** False where the link was lost, or the time ran out. */
  complete: boolean;
  /** One line of plain English for each finding. */
  summary: string[];
  findings: Finding[];
  /** What the reader answered to each query about its settings. */
  settings: Record<string, unknown>;
  /** For each test, the bytes that were sent (`>`) and received (`<`), as hex. */
  bytes: Record<string, string[]>;
}

export const verdict = (yes: boolean, detail?: string): Answer => ({
  answer: yes ? 'yes' : 'no',
  ...(detail && { detail }),
});

export const open = (reason: Reason, detail?: string): Answer => ({
  answer: 'unknown',
  reason,
  ...(detail && { detail }),
});

export function sentenceOf({ question, answer, reason, detail }: Finding): string {
  const said = reason ? `Not known: ${REASONS[reason]}` : answer === 'yes' ? 'Yes' : 'No';
  return `${question} ${said}${detail ? ` (${detail})` : ''}.`;
}
