// "Check this reader" in the reader's dialog: a few plain sentences, every answer, and a report to save.
import type { Diagnosis, Finding, Question } from '../../../src/reader/diagnose/findings';
import { button, el, t } from '../../editor/dom';
import { saveFile } from '../../editor/save-file';

/** The questions whose answer "no" matters to a flow. Each has a sentence under `check.advice`. */
const ADVISED: Question[] = ['tags', 'antennasGood', 'allAntennas', 'readCycle', 'rssiTenths', 'tagByMask', 'channels'];

function rowOf({ id, answer, reason, detail }: Finding): HTMLElement {
  const said = reason ? t(`check.reason.${reason}`) : t(`check.${answer}`);
  const rest = el('span', { class: 'caen-muted' }, detail ? ` (${detail})` : '');
  return el('li', {}, `${t(`check.question.${id}`)} `, el(reason ? 'i' : 'b', {}, said), rest);
}

function save(report: Diagnosis): void {
  const name = ['caen-check', report.model, report.time.slice(0, 10)].filter(Boolean).join('-');
  saveFile(`${name.replace(/[^\w-]/g, '_')}.json`, `${JSON.stringify(report, null, 2)}\n`, 'application/json');
}

export function summaryOf(report: Diagnosis): (HTMLElement | string)[] {
  const { findings, model, firmware, complete } = report;
  const answered = findings.filter(({ answer }) => answer !== 'unknown').length;
  const advice = ADVISED.filter((id) => findings.some((each) => each.id === id && each.answer === 'no'));
  const saving = button('download', t('check.save'), () => save(report));
  saving.id = 'caen-check-save';
  return [
    el(
      'b',
      {},
      t('check.answered', { model: `${model} ${firmware}`.trim() || t('palette'), answered, all: findings.length }),
    ),
    el('p', {}, t(complete ? 'check.complete' : 'check.incomplete')),
    el('ul', {}, ...advice.map((id) => el('li', {}, t(`check.advice.${id}`)))),
    el('details', {}, el('summary', {}, t('check.all')), el('ul', {}, ...findings.map(rowOf))),
    el('p', { class: 'caen-muted' }, t('check.share')),
    saving,
  ];
}
