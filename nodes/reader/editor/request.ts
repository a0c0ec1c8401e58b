import { t, textOf } from '../../editor/dom';
import { request as ask } from '../../editor/request';

const WORDED = { NOT_DEPLOYED: 'sidebar.notDeployed', TAG_NOT_PRESENT: 'sidebar.gone' };

export const request = <T>(path: string, body?: object) => ask<T>(path, body, WORDED);

export const readerPath = (id: string) => `readers/${encodeURIComponent(id)}`;

export function readerLabel({ name, transport, host, serialPort }: EditorNode): string {
  return (
    name ||
    (transport === 'simulator' ? t('simulator') : textOf(transport === 'serial' ? serialPort : host)) ||
    t('palette')
  );
}
