// The list of readers, which follows the open flow.
import { el, option, t } from '../../../editor/dom';
import type { RunningReader } from '../../registry';
import { readerLabel, request } from '../request';

const SUBFLOW = 'subflow:';

/** A subflow is given its reader as one of these. */
const propertiesOf = (node?: EditorNode) => ((node?.env ?? []) as { value: unknown }[]).map(({ value }) => value);

/** What the nodes of a flow or subflow have for a reader, those inside its subflows too. Not every value is an ID. */
function namedIn(z: string, seen = new Set<string>()): unknown[] {
  if (seen.has(z)) return [];
  seen.add(z);
  const named = RED.nodes
    .filterNodes({ z })
    .flatMap((node) =>
      node.type.startsWith(SUBFLOW)
        ? [...propertiesOf(node), ...namedIn(node.type.slice(SUBFLOW.length), seen)]
        : [node.reader],
    );
  return [...named, ...propertiesOf(RED.nodes.subflow(z))];
}

function namedInOpenFlow(z: string): unknown[] {
  const named = namedIn(z);
  if (RED.nodes.subflow(z))
    RED.nodes.eachNode((node) => void (node.type === SUBFLOW + z && named.push(...propertiesOf(node))));
  return named;
}

export class ReaderChoice {
  readonly element = el('select', { 'aria-label': t('field.reader.label') });
  private readers: RunningReader[] = [];
  private followed = '';

  /** A reader that the user has chosen stays, until another flow is opened or this one gets other readers. */
  async refresh(mayFollow: () => boolean): Promise<void> {
    // Only the runtime knows the instances of a reader that is defined in a subflow.
    const running = await request<RunningReader[]>('readers').catch(() => undefined);
    if (running || this.readers.length === 0) this.offer(running ?? []);
    if (!mayFollow()) return;
    const z = RED.workspaces.active();
    const isOnThisFlow = ({ id, definition, flow }: RunningReader) =>
      id === definition || flow === z || RED.nodes.subflow(z);
    const own = [...new Set(namedInOpenFlow(z))]
      .flatMap((named) => this.readers.filter((reader) => reader.definition === named && isOnThisFlow(reader)))
      .map(({ id }) => id);
    const key = [z, ...own].join();
    if (key !== this.followed && own.length > 0 && !own.includes(this.element.value)) this.element.value = own[0]!;
    this.followed = key;
  }

  private offer(running: RunningReader[]): void {
    const readers: RunningReader[] = [];
    RED.nodes.eachConfig((node) => {
      if (node.type !== 'caen-reader') return;
      const instances = running.filter(({ id, definition }) => definition === node.id && id !== node.id);
      const itself = { id: node.id, definition: node.id, name: readerLabel(node), flow: '' };
      readers.push(...(instances.length > 0 ? instances : [itself]));
    });
    if (JSON.stringify(readers) === JSON.stringify(this.readers)) return;
    const before = this.element.value;
    this.readers = readers;
    this.element.replaceChildren(...readers.map(({ id, name }) => option(id, name)));
    if (readers.some(({ id }) => id === before)) this.element.value = before;
  }
}
