// The RFID sidebar. It asks the runtime for news only while it can be seen.
import { messageOf } from '../../../src/errors';
import { button, el, option, t } from '../../editor/dom';
import type { Live } from '../api';
import type { RunningReader } from '../registry';
import { BankPanel } from './banks';
import { readerLabel, request } from './request';
import { TagTable } from './tag-table';

const ID = 'caen-rfid';
const POLL_MS = 500;
const COUNTERS = ['reads', 'reconnects', 'timeouts', 'droppedRecords', 'queueDepth'] as const;

class Sidebar {
  readonly element: HTMLElement;
  private readonly readers = el('select', { 'aria-label': t('field.reader.label') });
  private readonly scan = button('wifi', t('sidebar.scan'), () => void this.runScan());
  private readonly state = el('div', { class: 'caen-state' });
  private readonly counters = el('div', { class: 'caen-counters caen-muted' });
  private readonly problem = el('div', { class: 'caen-note caen-danger' });
  private readonly total = el('span', { class: 'caen-muted' });
  private readonly banks = new BankPanel(() => this.table.select());
  private readonly table: TagTable = new TagTable(
    {
      choose: (tag) => {
        this.table.select(tag.epc);
        void this.banks.show(this.readers.value, tag);
      },
      copy: (tag, from) => RED.clipboard.copyText(tag.epc, $(from), `${NAMESPACE}:sidebar.copied`),
    },
    (listed, all) =>
      (this.total.textContent = `${listed === all ? '' : `${listed} / `}${t('status.tags', { count: all })}`),
  );
  private readonly observer = new IntersectionObserver(
    (entries) => {
      this.visible = entries.at(-1)!.intersectionRatio > 0.1;
      void this.poll();
    },
    { threshold: [0, 0.1, 0.2] },
  );
  private visible = false;
  private polling = false;
  private scanning = false;
  private scanFault = '';
  private cursor = 0;
  private offered = '';

  constructor() {
    const filter = el('input', { type: 'text', placeholder: t('sidebar.filter'), 'aria-label': t('sidebar.filter') });
    filter.addEventListener('input', () => this.table.setFilter(filter.value));
    const clear = button('trash', '', () => this.table.clear());
    clear.title = t('sidebar.clear');
    this.readers.addEventListener('change', () => this.reset());
    this.element = el(
      'div',
      { class: 'caen-sidebar' },
      el('div', { class: 'caen-control' }, this.readers, this.scan),
      this.state,
      this.problem,
      this.counters,
      el('div', { class: 'caen-control' }, filter, this.total, clear),
      this.table.element,
      this.banks.element,
    );
    this.observer.observe(this.element);
  }

  close(): void {
    this.visible = false;
    this.observer.disconnect();
  }

  private get path(): string {
    return `readers/${encodeURIComponent(this.readers.value)}`;
  }

  private reset(): void {
    this.cursor = 0;
    this.scanFault = '';
    this.table.clear();
    this.banks.hide();
  }

  private async listReaders(): Promise<void> {
    const configs: EditorNode[] = [];
    RED.nodes.eachConfig((node) => void (node.type === 'caen-reader' && configs.push(node)));
    // Only the runtime knows the instances of a reader that is defined in a subflow.
    const running = await request<RunningReader[]>('readers').catch(() => undefined);
    if (!running && this.offered) return;
    const found = configs.flatMap((node): [string, string][] => {
      const instances = running?.filter(({ id, definition }) => definition === node.id && id !== node.id) ?? [];
      return instances.length > 0 ? instances.map(({ id, name }) => [id, name]) : [[node.id, readerLabel(node)]];
    });
    if (JSON.stringify(found) === this.offered) return;
    this.offered = JSON.stringify(found);
    const before = this.readers.value;
    this.readers.replaceChildren(...found.map(([id, label]) => option(id, label)));
    if (found.some(([id]) => id === before)) this.readers.value = before;
    else this.reset();
  }

  private async poll(): Promise<void> {
    if (this.polling) return;
    this.polling = true;
    while (this.visible) {
      if (!document.hidden) await this.refresh();
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
    this.polling = false;
  }

  private async refresh(): Promise<void> {
    await this.listReaders();
    const { path } = this;
    if (!this.readers.value) return this.showNothing(t('sidebar.noReader'));
    try {
      const live = await request<Live>(`${path}/live?since=${this.cursor}`);
      if (path === this.path) this.show(live);
    } catch (error) {
      this.showNothing(messageOf(error));
    }
  }

  private showNothing(why: string): void {
    this.state.dataset.state = '';
    this.state.textContent = why;
    this.problem.textContent = this.counters.textContent = '';
    this.scan.disabled = true;
  }

  private show({ state, error, info, stats, streaming, time, cursor, tags }: Live): void {
    this.cursor = cursor;
    this.state.dataset.state = state;
    this.state.textContent = `${t(`sidebar.state.${state}`)}${state === 'connected' && info ? `: ${info.model} ${info.serial}, ${info.firmware}` : ''}`;
    this.problem.textContent = error ?? this.scanFault;
    const counters = COUNTERS.map((name) => t(`sidebar.counter.${name}`, { value: stats[name].toLocaleString() }));
    if (streaming)
      counters.push(t('sidebar.counter.listeningShare', { value: Math.round(stats.listeningShare * 100) }));
    this.counters.replaceChildren(...counters.map((text) => el('span', {}, text)));
    this.scan.disabled = streaming || this.scanning;
    this.scan.title = t(streaming ? 'sidebar.streaming' : 'sidebar.scanHint');
    this.table.update(tags, time);
  }

  private async runScan(): Promise<void> {
    this.scan.disabled = this.scanning = true;
    this.scanFault = await request<{ reads: number }>(`${this.path}/scan`, {}).then(
      ({ reads }) => (reads ? '' : t('sidebar.noTags')),
      messageOf,
    );
    this.scanning = false;
  }
}

let sidebar: Sidebar | undefined;

export function addSidebar(): void {
  sidebar = new Sidebar();
  const action = 'caen:show-rfid-tab';
  RED.actions.add(action, () => RED.sidebar.show(ID));
  RED.sidebar.addTab({
    id: ID,
    label: 'RFID',
    name: 'RFID',
    iconClass: 'fa fa-wifi',
    content: sidebar.element,
    enableOnEdit: true,
    action,
  });
}

export function removeSidebar(): void {
  sidebar?.close();
  RED.actions.remove('caen:show-rfid-tab');
  RED.sidebar.removeTab(ID);
}
