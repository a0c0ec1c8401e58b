import { t } from '../editor/dom';
import { memoryLabel } from '../editor/memory-label';
import { register } from '../editor/register';
import { extras, settings } from './settings';

register(settings, { ...extras, label: (known, node) => t('label', { memory: memoryLabel(known, node) }) });
