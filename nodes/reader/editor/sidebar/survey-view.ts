// A row for each tag and antenna, under the slider that tries a threshold on them.
import { el, icon, t } from '../../../editor/dom';
import type { LiveTag, Signal } from '../../api';
import { advise, levelsOf, verdictOf, type Verdict } from '../../survey/threshold';
import { describe, setText, span, STALE_MS, type View } from './parts';
import { createPlot } from './plot';
import { Rows, type Row } from './rows';
import type { TagList } from './tag-list';

const ROW_HEIGHT = 19;
const [LOWEST, HIGHEST] = [-90, -20];
const COLUMNS = ['least', 'usual', 'greatest'] as const;
const SYMBOLS: Record<Verdict, string> = { kept: 'check', sometimes: 'adjust', dropped: 'ban' };

interface Line {
  tag: LiveTag;
  signal?: Signal;
  isFirst: boolean;
  verdict?: Verdict;
}

const heading = (name: string, className = '') =>
  el('span', { class: className, title: t(`sidebar.column.${name}.hint`) }, t(`sidebar.column.${name}.label`));

export class SurveyView implements View {
  readonly element: HTMLElement;
  private readonly rows = new Rows(ROW_HEIGHT, () => this.createRow());
  private readonly slider = el('input', { type: 'range', min: `${LOWEST}`, max: `${HIGHEST}`, value: `${LOWEST}` });
  private readonly value = el('b');
  private readonly kept = span('caen-kept');
  private readonly advice = span('caen-grow');
  private readonly use = el('button', { type: 'button', class: 'red-ui-button' }, t('sidebar.advice.use'));
  private readonly all = el('input', { type: 'checkbox', title: t('sidebar.markAll') });
  private list!: TagList;

  constructor() {
    const { slider, use, all } = this;
    slider.ariaLabel = slider.title = t('sidebar.threshold');
    slider.addEventListener('input', () => this.draw(this.list));
    use.addEventListener('click', () => {
      slider.value = use.value;
      this.draw(this.list);
    });
    all.addEventListener('change', () => this.mark(this.list.listed(), all.checked));
    const headings = [
      heading('tag', 'caen-left'),
      heading('antenna'),
      heading('plot'),
      ...COLUMNS.map((name) => heading(name)),
    ];
    this.element = el(
      'div',
      { class: 'caen-view' },
      el('div', { class: 'caen-control' }, this.value, slider, this.kept),
      el('div', { class: 'caen-control caen-advice' }, this.advice, use),
      el('div', { class: 'caen-signal-head caen-muted' }, all, ...headings, heading('rate')),
      this.rows.element,
    );
  }

  inView(): string[] {
    return this.rows.inView.map(({ tag }) => tag.epc);
  }

  draw(list: TagList): void {
    this.list = list;
    const [listed, threshold] = [list.listed(), this.slider.valueAsNumber];
    const counts = { kept: 0, sometimes: 0, dropped: 0 };
    const lines = listed.flatMap((tag): Line[] => {
      const levels = levelsOf(tag);
      const verdict = levels && verdictOf(levels, threshold);
      if (verdict) counts[verdict]++;
      if (!tag.signals?.length) return [{ tag, isFirst: true }];
      return tag.signals.map((signal, i) => ({ tag, signal, isFirst: i === 0, verdict }));
    });
    const passing = counts.kept + counts.sometimes;
    setText(this.value, `≥ ${threshold} dBm`);
    setText(this.kept, t('sidebar.keeps', { kept: passing, all: passing + counts.dropped }));
    this.all.checked = listed.length > 0 && listed.every(({ epc }) => list.ours.has(epc));
    this.showAdvice(list);
    this.rows.show(lines);
  }

  private showAdvice({ tags, ours }: TagList): void {
    const advice = advise(tags.values(), ours);
    const heard = [...tags.values()].filter(({ signals }) => signals?.length);
    const measured = heard.filter(levelsOf);
    const kind = heard.length === 0 ? 'silent' : measured.length === 0 ? 'noRssi' : advice.kind;
    const silent = 'ours' in advice ? ours.size - measured.filter(({ epc }) => ours.has(epc)).length : 0;
    const warning = silent > 0 ? ` ${t('sidebar.advice.oursSilent', { count: silent })}` : '';
    setText(this.advice, t(`sidebar.advice.${kind}`, advice) + warning);
    this.use.hidden = advice.kind !== 'gap';
    if (advice.kind === 'gap') this.use.value = String(advice.value);
  }

  private mark(tags: LiveTag[], isOurs: boolean): void {
    for (const { epc } of tags) this.list.ours[isOurs ? 'add' : 'delete'](epc);
    this.draw(this.list);
  }

  private createRow(): Row<Line> {
    let shown: LiveTag;
    const mark = el('input', { type: 'checkbox', title: t('sidebar.mark') });
    mark.addEventListener('change', () => this.mark([shown], mark.checked));
    const [label, antenna, rate, symbol, plot] = [span(), span(), span(), icon(''), createPlot()];
    const levels = COLUMNS.map((name) => span(`caen-${name}`));
    const element = el('div', { class: 'caen-signal' }, mark, label, antenna, plot.element, ...levels, rate, symbol);

    const show = ({ tag, signal, isFirst, verdict }: Line) => {
      shown = tag;
      mark.checked = this.list.ours.has(tag.epc);
      label.className = tag.name ? 'caen-left caen-name' : 'caen-left caen-hex caen-tail';
      label.title = describe(tag);
      setText(label, tag.name ?? tag.epc);
      setText(antenna, String(signal?.antenna ?? ''));
      for (const [i, name] of COLUMNS.entries()) {
        setText(levels[i]!, signal?.[name] === undefined ? '–' : String(Math.floor(signal[name])));
      }
      const perSecond = signal?.rate ?? 0;
      setText(rate, perSecond.toFixed(perSecond < 10 ? 1 : 0));
      plot.show(signal?.plot, this.slider.valueAsNumber);
      symbol.className = verdict ? `fa fa-${SYMBOLS[verdict]}` : '';
      symbol.title = verdict ? t(`sidebar.verdict.${verdict}`) : '';
      Object.assign(element.dataset, { epc: tag.epc, verdict: verdict ?? '' });
      element.classList.toggle('caen-further', !isFirst);
      element.classList.toggle('caen-stale', this.list.time - (signal?.lastSeen ?? 0) > STALE_MS);
    };
    return { element, show };
  }
}
