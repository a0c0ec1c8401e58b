// What an answer says about the message that it answers.
import { isRecord } from '../../input';

export interface Verdict {
  outcome: 'delivered' | 'failed' | 'refused';
  /** A few words, for a status. */
  reason: string;
  /** What the other side said about it. */
  detail?: string;
  /** How long the other side has asked to be left alone, in ms. */
  retryAfter?: number;
}

/** These are cured by time or by a fix at the other end, and say nothing against the message. */
const CURABLE = [401, 403, 404, 408, 429];
const ALREADY_THERE = 409;
const LONGEST_RETRY_AFTER = 86_400_000;
const DETAIL_LENGTH = 500;

const textOf = (value: unknown) => (typeof value === 'string' || Buffer.isBuffer(value) ? String(value) : undefined);

/** An EPCIS repository explains itself in a JSON problem, which may or may not have been parsed. */
function detailOf(body: unknown): string | undefined {
  const text = textOf(body);
  try {
    const problem: unknown = text === undefined ? body : JSON.parse(text);
    const said = isRecord(problem) ? textOf(problem.detail ?? problem.title ?? problem.message) : undefined;
    return (said ?? JSON.stringify(problem))?.slice(0, DETAIL_LENGTH);
  } catch {
    return text?.slice(0, DETAIL_LENGTH) || undefined;
  }
}

/** The header is a number of seconds, or a date. */
function retryAfterOf(headers: unknown): number | undefined {
  const header = Object.entries(isRecord(headers) ? headers : {}).find(([name]) => /^retry-after$/i.test(name));
  const value = String(header?.[1]).trim();
  const ms = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return ms > 0 ? Math.min(ms, LONGEST_RETRY_AFTER) : undefined;
}

export function verdictOf(answer: Record<string, unknown>): Verdict {
  const { error, statusCode, payload, headers } = answer;
  const status = Number(statusCode);
  if (status === ALREADY_THERE) return { outcome: 'delivered', reason: `HTTP ${status}` };
  if (status >= 300) {
    const outcome = status >= 400 && status < 500 && !CURABLE.includes(status) ? 'refused' : 'failed';
    return { outcome, reason: `HTTP ${status}`, detail: detailOf(payload), retryAfter: retryAfterOf(headers) };
  }
  if (error) {
    const { code, message } = isRecord(error) ? error : { code: undefined, message: error };
    const detail = textOf(message)?.slice(0, DETAIL_LENGTH);
    return { outcome: 'failed', reason: textOf(code) ?? detail?.slice(0, 40) ?? 'error', detail };
  }
  // With no reply, http request puts the code of the error there, or undefined if the error has none.
  if ('statusCode' in answer && !(status >= 200)) {
    return { outcome: 'failed', reason: textOf(statusCode) ?? 'no status', detail: detailOf(payload) };
  }
  return { outcome: 'delivered', reason: 'delivered' };
}
