import { t, textOf } from '../../editor/dom';
import type { Failure } from '../api';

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
  if (failure) throw new Error(failure.code === 'NOT_DEPLOYED' ? t('sidebar.notDeployed') : failure.message);
  return answer;
}

export function readerLabel({ name, transport, host, serialPort }: EditorNode): string {
  return (
    name ||
    (transport === 'simulator' ? t('simulator') : textOf(transport === 'serial' ? serialPort : host)) ||
    t('palette')
  );
}
