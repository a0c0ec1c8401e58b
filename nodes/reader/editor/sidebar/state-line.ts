// The reader's state and the number of tags. It unfolds to the counters and the source that the buttons read.
import { el, t } from '../../../editor/dom';
import type { Live } from '../../api';
import { setText, span } from './parts';
import type { TagList } from './tag-list';

const COUNTERS = ['reads', 'reconnects', 'timeouts', 'droppedRecords', 'queueDepth'] as const;

export class StateLine {
  readonly element: HTMLElement;
  private readonly state = span('caen-state caen-grow');
  private readonly total = span('caen-muted');
  private readonly counters = el('div', { class: 'caen-counters caen-muted' });

  constructor(source: HTMLElement) {
    this.element = el(
      'details',
      {},
      el('summary', { class: 'caen-control', title: t('sidebar.details') }, this.state, this.total),
      this.counters,
      el('label', { class: 'caen-control' }, t('sidebar.source'), source),
    );
  }

  showNothing(why: string): void {
    this.state.dataset.state = '';
    setText(this.state, why);
    this.counters.replaceChildren();
  }

  show({ state, info, stats, streaming }: Live): void {
    const model = state === 'connected' && info ? `: ${info.model} ${info.serial}, ${info.firmware}` : '';
    this.state.dataset.state = state;
    setText(this.state, (this.state.title = t(`sidebar.state.${state}`) + model));
    const counters = COUNTERS.map((name) => t(`sidebar.counter.${name}`, { value: stats[name].toLocaleString() }));
    if (streaming)
      counters.push(t('sidebar.counter.listeningShare', { value: Math.round(stats.listeningShare * 100) }));
    this.counters.replaceChildren(...counters.map((text) => span('', text)));
  }

  count(list: TagList): void {
    const listed = list.filter ? `${list.listed().length} / ` : '';
    setText(this.total, listed + t('status.tags', { count: list.tags.size }));
  }
}
