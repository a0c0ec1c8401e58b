import { t } from '../editor/dom';
import { register, shownAs } from '../editor/register';
import { settings } from './settings';

register(settings, {
  label({ mode, level, direction, duration }, node) {
    const pin = shownAs(node, 'pin', mode === 'pulse' || mode === 'direction' ? 'msg.pin' : '');
    const seconds = typeof duration === 'number' && duration % 1000 === 0 && node.durationType !== 'msg';
    const time = seconds ? `${duration / 1000} s` : `${shownAs(node, 'duration')} ms`;
    const wordings: Record<string, string> = {
      write: pin && level !== undefined ? (level ? 'switchOn' : 'switchOff') : 'write',
      pulse: level === false ? 'pulseOff' : 'pulse',
      direction: typeof direction === 'string' ? direction : 'direction',
    };
    const wording = wordings[String(mode)] ?? String(mode);
    return t(`label.${wording}`, { pins: pin ? t('label.pin', { pin }) : t('label.all'), time });
  },
});
