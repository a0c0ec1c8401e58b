// How a flow node is defined, and what its code is given.
import type { Node, NodeAPI, NodeDef, NodeMessage } from 'node-red';
import { invalid, named, type CaenError } from '../../src/errors';
import type { Reader } from '../../src/reader/reader';
import type { ReaderNode } from '../reader/reader-node';
import type { Legible } from './legible';
import { Run } from './run';
import type { Known, Table, Values } from './settings';
import type { Status } from './status';

export { property } from './property';

export type Message = NodeMessage & Known;
export type Send = (msg: Message | (Message | null)[]) => void;
export type Handler = (msg: Message, send: Send, password: unknown) => void | Promise<void>;

export interface Context<T extends Table> {
  RED: NodeAPI;
  node: Node<Known>;
  config: Known;
  status: Status;
  /** Aborted on close. */
  signal: AbortSignal;
  /** As the editor gave them. */
  settings: Values<T>;
  /** With the blanks filled from a message. */
  settingsFor: (msg: Message) => Values<T>;
  /** A config node by its ID. This node starts afresh when that one is replaced. */
  configNode: (id: unknown) => Node | undefined;
  onClose: (step: () => unknown) => void;
  /** A failure that no message caused. It reaches a Catch node too, and the status until it is called with none. */
  report: (error?: CaenError) => void;
}

export interface ReaderContext<T extends Table> extends Context<T> {
  reader: Reader;
  readerNode: ReaderNode;
}

export interface Definition<T extends Table> {
  type: string;
  settings: T;
  /** Names of credentials. A node that has any takes `msg.password` too. */
  credentials?: string[];
  /** Takes further secrets out of a message that has failed, before a Catch node gets it. */
  scrub?(msg: Message, settings: Legible<T>, RED: NodeAPI): void;
  /** Such a message ends here, with no output and no error. */
  ignores?(msg: Message): boolean;
  /** Its messages change a tag or the reader, so those that a deploy cuts short are logged. */
  changes?: boolean;
  /** The messages that were on their way when it was stopped still reach its handler, which stores what comes of them. */
  drains?: boolean;
}

/** A name that comes from a property of a subflow can be a number. */
export function createNode(RED: NodeAPI, node: Node, config: NodeDef): void {
  if (config.name !== undefined) config.name = String(config.name ?? '');
  RED.nodes.createNode(node, config);
}

export function defineNode<T extends Table>(definition: Definition<T>, start: (context: Context<T>) => Handler) {
  return (RED: NodeAPI): void => {
    function FlowNode(this: Node<Known>, config: NodeDef): void {
      createNode(RED, this, config);
      keepRunning(this, (outdated) => new Run(RED, this, config as unknown as Known, definition, start, outdated));
    }
    const credentials = definition.credentials?.map((name) => [name, { type: 'password' }] as const);
    RED.nodes.registerType(definition.type, FlowNode, credentials && { credentials: Object.fromEntries(credentials) });
  };
}

/** A node that uses a reader. The connection is open for as long as one such node runs. */
export const defineReaderNode = <T extends Table>(
  definition: Definition<T>,
  start: (context: ReaderContext<T>) => Handler,
) =>
  defineNode(definition, (context) => {
    const readerNode = context.configNode(context.config.reader) as ReaderNode | undefined;
    if (readerNode?.type !== 'caen-reader') throw invalid('reader is missing. Open the node and choose a reader.');
    const { reader, problem } = readerNode;
    if (!reader) throw problem!;
    const release = readerNode.hold();
    let handler: Handler;
    try {
      handler = start({ ...context, reader, readerNode });
    } catch (error) {
      void release();
      throw named(reader.name, error);
    }
    const showLink = () => context.status.setLink(reader.state);
    showLink();
    reader.on('state', showLink);
    // A recording that cannot be played leaves the field empty, which would pass for a quiet day.
    const { simulator } = readerNode;
    const showProblem = (error?: CaenError) => context.report(error && named(reader.name, error));
    if (simulator?.problem) showProblem(simulator.problem);
    simulator?.setMaxListeners(0).on('problem', showProblem);
    context.onClose(() => {
      simulator?.off('problem', showProblem);
      reader.off('state', showLink);
      return release();
    });
    return handler;
  });

/** A node is run again, without Node-RED's knowledge, when a deploy has replaced one of its config nodes and not it. */
function keepRunning<T extends Table>(node: Node<Known>, begin: (outdated: () => void) => Run<T>): void {
  let closed = false;
  let restarting: Promise<void> | undefined;
  const restart = () => {
    restarting = run.stop().then(() => {
      restarting = undefined;
      if (!closed) run = begin(restart);
    });
  };
  let run = begin(restart);
  node.on('input', (msg, send, done) => {
    const handle = () => run.input(msg, send, done);
    if (restarting) void restarting.then(handle);
    else handle();
  });
  node.on('close', (done: () => void) => {
    closed = true;
    void run.stop().then(() => done());
  });
}
