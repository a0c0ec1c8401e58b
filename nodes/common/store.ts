// How a node gets its part of the store, and how the part of a deleted node is removed.
import { mkdtempSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import { Part } from '../../src/store/part';
import { Store } from '../../src/store/store';
import type { Context } from './node';
import type { Table } from './settings';

export { CLEAR, type Change, type Part } from '../../src/store/part';

type Needs = Pick<Context<Table>, 'RED' | 'node' | 'status' | 'onClose' | 'report'>;

/** A node as the flow file has it. */
interface SavedNode {
  id: string;
  type: string;
  z?: string;
}

interface HostSettings {
  caenRfidDataDir?: string;
  userDir?: string;
  flowFile?: string;
  available(): boolean;
  get(name: 'projects'): { activeProject?: string } | undefined;
}

const OWN = 'node/';
const stores = new Map<string, Store>();
const testFolders = new WeakMap<NodeAPI, string>();
let testRoot: string | undefined;
const settingsOf = (RED: NodeAPI) => RED.settings as unknown as HostSettings;

/** node-red-node-test-helper has no user directory. Each flow that it loads gets a folder that goes at the exit. */
function testFolder(RED: NodeAPI): string {
  if (!testRoot) {
    const root = (testRoot = mkdtempSync(join(tmpdir(), 'caen-rfid-')));
    process.once('exit', () => rmSync(root, { recursive: true, force: true }));
  }
  if (!testFolders.has(RED)) testFolders.set(RED, join(testRoot, String(stores.size)));
  return testFolders.get(RED)!;
}

export function storeOf(RED: NodeAPI): Store {
  const settings = settingsOf(RED);
  const { caenRfidDataDir, userDir, flowFile = '' } = settings;
  const isReal = settings.available();
  const folder =
    caenRfidDataDir || userDir || isReal
      ? resolve(userDir ?? join(homedir(), '.node-red'), String(caenRfidDataDir || 'caen-rfid'))
      : testFolder(RED);
  const store = stores.get(folder) ?? new Store(folder);
  stores.set(folder, store);
  store.flows = (isReal && settings.get('projects')?.activeProject) || flowFile;
  store.tell = (news) => RED.log.info(`[caen-rfid] ${news}`);
  return store;
}

/** Lets go of every folder now, as the end of the process would. */
export const closeStores = () => Promise.all([...stores.values()].map((store) => store.close()));

/** A part that stays when its nodes are deleted. All nodes that give the same name share it. */
export function sharedPart<T>({ RED, status, onClose, report }: Needs, name: string): Part<T> {
  watchFlows(RED);
  const part = new Part<T>(storeOf(RED), name, (error, unheard) =>
    unheard ? report(error) : status.setProblem(error?.code),
  );
  onClose(() => part.close());
  return part;
}

/** The node's own part, which goes when the node is deleted. A node that needs several gives each a name. */
export const ownPart = <T>(context: Needs, name = ''): Part<T> =>
  sharedPart(context, `${OWN}${name}/${context.node.id}`);

/** Inside a subflow, a node runs under the ID of the instance, a dash, and its own ID. */
function isAmong(nodes: SavedNode[], id: string, inside?: string): boolean {
  return nodes.some((node) => {
    if (inside !== undefined && node.z !== inside) return false;
    if (node.id === id) return true;
    if (!id.startsWith(`${node.id}-`) || /^(tab$|subflow$|caen-)/.test(node.type)) return false;
    // A subflow that was installed as a module does not show its nodes.
    if (!node.type.startsWith('subflow:')) return true;
    return isAmong(nodes, id.slice(node.id.length + 1), node.type.slice('subflow:'.length));
  });
}

/** Whether the flows have this node, running or disabled. */
export function isInFlows(RED: NodeAPI, id: string): boolean {
  const nodes: SavedNode[] = [];
  RED.nodes.eachNode((node) => void nodes.push(node));
  return isAmong(nodes, id);
}

/**
 * Node-RED tells a closing node that it was removed even when it was only disabled, and tells nobody of a node that
 * was deleted while it was down. So the parts are compared with the flows each time that those have started.
 */
async function removeDeleted(RED: NodeAPI): Promise<void> {
  const store = storeOf(RED);
  const deleted = Object.entries(await store.parts())
    .filter(([name, flows]) => name.startsWith(OWN) && flows === store.flows)
    .map(([name]) => name)
    .filter((name) => !isInFlows(RED, name.slice(name.indexOf('/', OWN.length) + 1)));
  if (deleted.length > 0) await store.alone((database) => database.remove(deleted));
}

const chores = new Set([removeDeleted]);
let unwatch: (() => unknown) | undefined;

/** Has the store tidied each time that the flows have started, by `chore` too. */
export function watchFlows(RED: NodeAPI, chore?: (RED: NodeAPI) => Promise<void>): void {
  if (chore) chores.add(chore);
  function listener(): void {
    let empty = true;
    RED.nodes.eachNode(() => void (empty = false));
    // No node at all, not even a tab, means that the flow file was not found.
    if (empty) return;
    // A store that fails is reported by the nodes that need it, and the next start tries again.
    for (const each of chores) each(RED).catch(() => undefined);
  }
  unwatch?.();
  RED.events.on('flows:started', listener);
  unwatch = () => RED.events.off('flows:started', listener);
}
