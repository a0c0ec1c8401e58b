// The RFID sidebar. It asks the runtime for news only while it can be seen.
import { messageOf } from '../../../../src/errors';
import { el, t } from '../../../editor/dom';
import type { Live } from '../../api';
import { readerPath, request } from '../request';
import { BankPanel } from './banks';
import { Finder } from './finder';
import { setText, tool, type View } from './parts';
import { ReaderChoice } from './reader-choice';
import { Reading } from './reading';
import { Recording } from './recording';
import { StateLine } from './state-line';
import { SurveyView } from './survey-view';
import { TagList } from './tag-list';
import { TagTable } from './tag-table';

const POLL_MS = 500;
const VIEWS = ['tags', 'survey', 'find'] as const;

export class Sidebar {
  readonly element: HTMLElement;
  private readonly readers = new ReaderChoice();
  private readonly reading = new Reading();
  private readonly recording = new Recording();
  private readonly state = new StateLine(this.reading.source);
  private readonly problem = el('div', { class: 'caen-note caen-danger' });
  private readonly filter = el('input', { type: 'text', placeholder: t('sidebar.filterShort') });
  private readonly banks = new BankPanel(() => (this.table.chosen = undefined));
  private readonly table: TagTable = new TagTable((tag) => {
    this.table.chosen = tag.epc;
    void this.banks.show(this.reader, tag);
  });
  private readonly finder = new Finder(() => (this.filter.value = this.list.filter = ''));
  private readonly views: Record<(typeof VIEWS)[number], View> = {
    tags: this.table,
    survey: new SurveyView(),
    find: this.finder,
  };
  private readonly tabs = VIEWS.map((name) => {
    const tab = el('button', { type: 'button', role: 'tab', class: 'red-ui-button' }, t(`sidebar.view.${name}`));
    tab.addEventListener('click', () => this.open(this.views[name]));
    return tab;
  });
  private readonly observer = new IntersectionObserver(
    (entries) => this.setVisible(entries.at(-1)!.intersectionRatio > 0.1),
    { threshold: [0, 0.1, 0.2] },
  );
  /** The tags marked as ours, for each reader that has been looked at. */
  private readonly marks = new Map<string, Set<string>>();
  private list = new TagList(new Set());
  private view: View = this.table;
  private reader = '';
  private visible = false;
  private polling = false;
  /** Counts the closings, so that all loops of one opening end together. */
  private opening = 0;

  constructor() {
    const { readers, reading, recording, filter } = this;
    filter.title = filter.ariaLabel = t('sidebar.filter');
    filter.addEventListener('input', () => {
      this.finder.forget();
      this.draw();
    });
    const clear = tool('trash', t('sidebar.clear'), () => {
      this.list.clear();
      this.draw();
    });
    readers.element.addEventListener('change', () => this.takeReader());
    this.element = el(
      'div',
      { class: 'caen-sidebar' },
      el('div', { class: 'caen-control' }, readers.element, reading.scan, reading.survey, recording.button),
      this.state.element,
      this.problem,
      recording.element,
      el('div', { class: 'caen-control caen-tools' }, el('span', { role: 'tablist' }, ...this.tabs), filter, clear),
      ...Object.values(this.views).map(({ element }) => element),
      this.banks.element,
    );
    this.open(this.table);
    this.observer.observe(this.element);
  }

  close(): void {
    this.setVisible(false);
    this.observer.disconnect();
  }

  private get busy(): boolean {
    return this.reading.on || this.recording.on;
  }

  private setVisible(visible: boolean): void {
    this.visible = visible;
    if (visible) return void this.poll();
    this.opening++;
    this.reading.stop();
    void this.recording.stop();
  }

  private open(view: View): void {
    this.view = view;
    for (const [i, name] of VIEWS.entries()) {
      this.views[name].element.hidden = this.views[name] !== view;
      this.tabs[i]!.ariaSelected = String(this.views[name] === view);
    }
    this.banks.hide();
    this.draw();
  }

  private takeReader(): void {
    const id = this.readers.element.value;
    if (id === this.reader) return;
    this.reader = id;
    this.reading.setReader(id);
    this.recording.setReader(id);
    if (!this.marks.has(id)) this.marks.set(id, new Set());
    this.list = new TagList(this.marks.get(id)!);
    this.finder.forget();
    this.open(this.view);
  }

  private async poll(): Promise<void> {
    if (this.polling) return;
    this.polling = true;
    // Each has a loop of its own, so that a slow answer neither freezes the meter nor lets a survey lapse.
    await Promise.all([
      this.whileVisible(() => document.hidden || this.draw()),
      this.whileVisible(() => Promise.all([this.reading.keep(), this.recording.keep()])),
      // A survey goes on measuring while the user looks at a dashboard in another browser tab.
      this.whileVisible(() => (!document.hidden || this.busy) && this.refresh()),
    ]);
    this.polling = false;
    // It was opened again while the last loop was still ending.
    if (this.visible) void this.poll();
  }

  private async whileVisible(step: () => unknown): Promise<void> {
    const { opening } = this;
    while (this.visible && opening === this.opening) {
      await step();
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }

  private async refresh(): Promise<void> {
    await this.readers.refresh(() => !this.busy);
    this.takeReader();
    const { list, view } = this;
    if (!this.reader) return this.showNothing(t('sidebar.noReader'));
    try {
      const live = await request<Live>(
        `${readerPath(this.reader)}/live?${list.query(view !== this.table, view.inView())}`,
      );
      if (list === this.list) this.show(live);
    } catch (error) {
      this.showNothing(messageOf(error));
    }
  }

  private showNothing(why: string): void {
    this.state.showNothing(why);
    this.reading.show();
    this.recording.button.disabled = !this.recording.on;
    setText(this.problem, '');
  }

  private show(live: Live): void {
    const { session, error, streaming } = live;
    const silencing = session && this.view !== this.table ? t(`sidebar.session.S${session}`) : '';
    this.state.show(live);
    this.reading.show(streaming);
    this.recording.button.disabled = false;
    setText(this.problem, error ?? (this.reading.fault || silencing));
    this.list.update(live);
    this.draw();
  }

  private draw(): void {
    this.list.filter = this.filter.value.trim().toUpperCase();
    this.state.count(this.list);
    this.view.draw(this.list);
  }
}
