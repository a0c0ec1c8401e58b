import { t, textOf } from '../editor/dom';
import { register } from '../editor/register';
import { settings } from './settings';

register(settings, { label: ({ action }) => t(`label.${textOf(action) || 'any'}`) });
