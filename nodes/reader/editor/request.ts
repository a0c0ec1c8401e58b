import { t, textOf } from '../../editor/dom';
import type { Failure } from '../api';

const WORDED: Record<string, string> = { NOT_DEPLOYED: 'sidebar.notDeployed', TAG_NOT_PRESENT: 'sidebar.gone' };

/** Through jQuery, to which the editor adds its root path and the user's token. Rejects with text for the user. */
export async function request<T>(path: string, body?: object): Promise<T> {
  const post = body && { method: 'POST', contentType: 'application/json', data: JSON.stringify(body) };
  let answer: T & { failure?: Failure };
  try {
    answer = (await $.ajax({ url: `caen/${path}`, dataType: 'json', ...post })) as typeof answer;
  } catch (error) {
    throw new Error(t([401, 403].includes((error as JQueryXHR).status) ? 'error.permission' : 'error.runtime'), {
      cause: error,
    });
  }
  const { failure } = answer;
  if (failure) throw new Error(WORDED[failure.code] ? t(WORDED[failure.code]!) : failure.message);
  return answer;
}

export function readerLabel({ name, transport, host, serialPort }: EditorNode): string {
  return (
    name ||
    (transport === 'simulator' ? t('simulator') : textOf(transport === 'serial' ? serialPort : host)) ||
    t('palette')
  );
}
