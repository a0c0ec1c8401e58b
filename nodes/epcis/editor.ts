import { DISPOSITIONS, STEPS } from '../../src/epcis/vocabulary';
import { el, option, t } from '../editor/dom';
import { register } from '../editor/register';
import { extras, settings } from './settings';

const SUGGESTIONS = { bizStep: STEPS, bizStepIn: STEPS, disposition: DISPOSITIONS, dispositionIn: DISPOSITIONS };

register(settings, {
  ...extras,
  outputs: 2,
  label: ({ bizStep }) => (STEPS.includes(bizStep as string) ? t('label', { step: bizStep }) : t('palette')),
  outputLabels: () => ['port.event', 'port.none'],
  prepare(form) {
    // Suggestions and not a list, since a URI of the user's own is as good.
    for (const [name, words] of Object.entries(SUGGESTIONS)) {
      const id = `caen-words-${name}`;
      form.row(name).append(el('datalist', { id }, ...words.map((word) => option(word))));
      form.control(name).setAttribute('list', id);
    }
  },
});
