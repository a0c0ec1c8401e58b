import { t } from './dom';

/** The runtime answered, and its answer is that the thing failed. */
export class RequestFailure extends Error {}

/**
 * Through jQuery, to which the editor adds its root path and the user's token. Rejects with text for the user.
 * `worded` has the keys of the editor's own texts for some error codes.
 */
export async function request<T>(path: string, body?: object, worded: Record<string, string> = {}): Promise<T> {
  const post = body && { method: 'POST', contentType: 'application/json', data: JSON.stringify(body) };
  let answer: T & { failure?: { code: string; message: string } };
  try {
    answer = (await $.ajax({ url: `caen/${path}`, dataType: 'json', ...post })) as typeof answer;
  } catch (error) {
    const key = { 401: 'permission', 403: 'permission', 413: 'tooLarge' }[(error as JQueryXHR).status] ?? 'runtime';
    throw new Error(t(`error.${key}`), { cause: error });
  }
  const { failure } = answer;
  if (failure) throw new RequestFailure(worded[failure.code] ? t(worded[failure.code]!) : failure.message);
  return answer;
}
