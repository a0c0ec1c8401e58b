// A list in which only the rows in view exist, so that its cost does not grow with the tags.
import { el } from '../../../editor/dom';

/** A row keeps its elements and changes their text, so that a click is not lost to a redraw. */
export interface Row<Item> {
  element: HTMLElement;
  show(item: Item): void;
}

export class Rows<Item> {
  readonly element = el('div', { class: 'caen-tags' });
  inView: Item[] = [];
  private readonly spacer = el('div');
  private readonly rows: Row<Item>[] = [];
  private items: Item[] = [];

  constructor(
    private readonly height: number,
    private readonly createRow: () => Row<Item>,
  ) {
    this.element.append(this.spacer);
    this.element.addEventListener('scroll', () => this.show(this.items));
  }

  show(items: Item[]): void {
    const { element, height } = this;
    this.items = items;
    this.spacer.style.height = `${items.length * height}px`;
    // A row that is left beyond the end of a list that has shrunk would hold the scroll position there.
    const first = Math.floor(
      Math.min(element.scrollTop, Math.max(0, items.length * height - element.clientHeight)) / height,
    );
    this.inView = items.slice(first, first + Math.ceil(element.clientHeight / height) + 1);
    for (const row of this.rows.splice(this.inView.length)) row.element.remove();
    for (const [i, item] of this.inView.entries()) {
      const row = (this.rows[i] ??= this.createRow());
      Object.assign(row.element.style, { top: `${(first + i) * height}px`, height: `${height}px` });
      row.show(item);
      if (!row.element.parentNode) element.append(row.element);
    }
  }
}
