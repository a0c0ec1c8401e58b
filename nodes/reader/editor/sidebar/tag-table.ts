// The list of tags, each with its last read.
import { el, t } from '../../../editor/dom';
import type { LiveTag } from '../../api';
import { ago, describe, setText, shareOf, span, STALE_MS, tool, type View } from './parts';
import { Rows, type Row } from './rows';
import type { TagList } from './tag-list';

const ROW_HEIGHT = 32;

export class TagTable implements View {
  private readonly rows = new Rows(ROW_HEIGHT, () => this.createRow());
  readonly element = this.rows.element;
  chosen?: string;
  private time = 0;

  constructor(private readonly choose: (tag: LiveTag) => void) {
    this.element.role = 'listbox';
  }

  inView(): string[] {
    return this.rows.inView.map(({ epc }) => epc);
  }

  draw(list: TagList): void {
    this.time = list.time;
    this.rows.show(list.listed());
  }

  private createRow(): Row<LiveTag> {
    let shown: LiveTag;
    const [name, epc, rssi] = [span('caen-name'), span('caen-hex caen-grow caen-tail'), span()];
    const [identity, antenna, count] = [span('caen-muted caen-grow'), span(), span()];
    const copy = tool('clipboard', t('sidebar.copy'), () =>
      RED.clipboard.copyText(shown.epc, $(copy), `${NAMESPACE}:sidebar.copied`),
    );
    const element = el(
      'div',
      { class: 'caen-tag', role: 'option', tabindex: '0' },
      el('div', {}, name, epc, rssi, copy),
      el('div', {}, identity, antenna, count),
    );
    element.addEventListener('click', ({ target }) => copy.contains(target as Node) || this.choose(shown));
    element.addEventListener(
      'keydown',
      ({ key, target }) => key === 'Enter' && target === element && this.choose(shown),
    );

    const show = (tag: LiveTag) => {
      const age = this.time - (shown = tag).lastSeen;
      setText(name, tag.name ?? '');
      setText(epc, tag.epc);
      setText(rssi, tag.rssi === undefined ? '' : `${Math.round(tag.rssi)} dBm`);
      setText(
        identity,
        [tag.identity, tag.chip].filter(Boolean).join(' · ') || (tag.name ? '' : t('sidebar.noIdentity')),
      );
      setText(antenna, tag.antenna === undefined ? '' : t('sidebar.antenna', { antenna: tag.antenna }));
      setText(count, `×${tag.count}${age > STALE_MS ? `, ${ago(age)}` : ''}`);
      element.title = describe(tag);
      element.ariaSelected = String(tag.epc === this.chosen);
      element.classList.toggle('caen-stale', age > STALE_MS);
      element.style.setProperty('--level', `${100 * shareOf(tag.rssi)}%`);
    };
    return { element, show };
  }
}
