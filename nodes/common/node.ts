// What every flow node has: checked settings, a status, exactly one `done` for each message, and a quick close.
import { setMaxListeners } from 'node:events';
import type { Node, NodeAPI, NodeDef, NodeMessage } from 'node-red';
import { CaenError, hasCode, invalid, messageOf, named } from '../../src/errors';
import { checkOptional, password as passwordInput } from '../../src/input';
import { withdrawn } from '../../src/reader/link/queue';
import type { Reader } from '../../src/reader/reader';
import { within } from '../../src/time';
import type { ReaderNode } from '../reader/reader-node';
import { readSettings, type Known, type Table, type Values } from './settings';
import { Status } from './status';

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
  onClose: (step: () => unknown) => void;
  /** A failure that no message caused. It reaches a Catch node too, and the status until it is called with none. */
  report: (error?: CaenError) => void;
}

export interface ReaderContext<T extends Table> extends Context<T> {
  reader: Reader;
  readerNode: ReaderNode;
}

interface Definition<T extends Table> {
  type: string;
  settings: T;
  /** Names of credentials. A node that has any takes `msg.password` too. */
  credentials?: string[];
  /** Takes further secrets out of a message that has failed, before a Catch node gets it. */
  scrub?(msg: Message, config: Known, RED: NodeAPI): void;
}

const CLOSE_MS = 1800;

export function defineNode<T extends Table>(definition: Definition<T>, start: (context: Context<T>) => Handler) {
  return (RED: NodeAPI): void => {
    function FlowNode(this: Node<Known>, config: NodeDef): void {
      RED.nodes.createNode(this, config);
      run(RED, this, config as unknown as Known, definition, start);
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
    const readerNode = context.RED.nodes.getNode(context.config.reader as string) as ReaderNode | null;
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
    context.onClose(() => {
      reader.off('state', showLink);
      return release();
    });
    return handler;
  });

/** A property path such as `payload.items[0]`. Gives undefined where any step of it is missing. */
export function property(RED: NodeAPI, msg: Message, path: string): unknown {
  try {
    return RED.util.getMessageProperty(msg, path);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw invalid(`msg.${path} is not a property name (${messageOf(error)}).`);
  }
}

function run<T extends Table>(
  RED: NodeAPI,
  node: Node<Known>,
  config: Known,
  definition: Definition<T>,
  start: (context: Context<T>) => Handler,
): void {
  const status = new Status(node);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const closeSteps: (() => unknown)[] = [];
  const pending = new Set<Promise<void>>();
  const readerName = () => (RED.nodes.getNode(config.reader as string) as ReaderNode | null)?.reader?.name;
  let handler: Handler;
  try {
    for (const name of definition.credentials ?? []) {
      checkOptional(
        `The ${name === 'password' ? '' : 'new '}password in this node`,
        passwordInput,
        node.credentials?.[name],
      );
    }
    handler = start({
      RED,
      node,
      config,
      status,
      signal: closing.signal,
      settings: readSettings(definition.settings, config),
      settingsFor: (msg) => readSettings(definition.settings, config, (path) => property(RED, msg, path)),
      onClose: (step) => closeSteps.push(step),
      report(error) {
        status.setProblem(error?.code);
        if (error) node.error(error, {});
      },
    });
  } catch (error) {
    status.setProblem(hasCode(error, 'UNSUPPORTED') ? 'use continuous inventory' : 'check the settings');
    // Catch nodes are there once the whole flow has started.
    const report = setImmediate(() => node.error(error, {}));
    closeSteps.push(() => clearImmediate(report));
    handler = () => {
      throw error;
    };
  }

  node.on('input', (input, send, done) => {
    const msg = input as Message;
    const { password } = msg;
    if (definition.credentials) delete msg.password;
    const succeed = () => {
      status.succeeded();
      done();
    };
    const fail = (thrown: unknown) => {
      const name = config.reader ? readerName() : undefined;
      const error = name ? named(name, thrown) : thrown instanceof Error ? thrown : new Error(String(thrown));
      definition.scrub?.(msg, config, RED);
      status.show(error instanceof CaenError ? error.code : 'INTERNAL_ERROR', 'yellow');
      done(error);
    };
    let work;
    try {
      if (closing.signal.aborted) throw withdrawn();
      work = handler(msg, send, node.credentials?.password || password);
    } catch (error) {
      return fail(error);
    }
    if (!work) return succeed();
    const ended = work.then(succeed, fail).finally(() => pending.delete(ended));
    pending.add(ended);
  });

  node.on('close', (done: () => void) => {
    closing.abort();
    const steps = closeSteps.map(async (step) => await step());
    void within(CLOSE_MS, Promise.allSettled([...steps, ...pending])).then(() => {
      status.close();
      done();
    });
  });
}
