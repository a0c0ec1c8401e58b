// One run of a flow node, from its start to its stop: checked settings, a status, and exactly one `done` for each message.
import { setMaxListeners } from 'node:events';
import type { Node, NodeAPI } from 'node-red';
import { CLOSING } from '../../src/closing';
import { CaenError, hasCode, named } from '../../src/errors';
import { checkOptional, password as passwordInput } from '../../src/input';
import { withdrawn } from '../../src/reader/link/queue';
import { within } from '../../src/time';
import type { ReaderNode } from '../reader/reader-node';
import { ConfigNodes } from './config-nodes';
import { CutShort } from './cut-short';
import { legibleSettings } from './legible';
import type { Context, Definition, Handler, Message, Send } from './node';
import { property } from './property';
import { readSettings, type Known, type Table } from './settings';
import { Status } from './status';

export class Run<T extends Table> {
  private readonly status: Status;
  private readonly configNodes: ConfigNodes;
  private readonly cutShort: CutShort;
  private readonly closing = new AbortController();
  private readonly closeSteps: (() => unknown)[] = [];
  private readonly pending = new Map<Promise<void>, Message>();
  private readonly readerName?: string;
  private readonly handler: Handler;
  private stopped?: Promise<void>;
  private takesInput = true;

  /** `outdated` is called when a config node of this run has been replaced. */
  constructor(
    private readonly RED: NodeAPI,
    private readonly node: Node<Known>,
    private readonly config: Known,
    private readonly definition: Definition<T>,
    start: (context: Context<T>) => Handler,
    outdated: () => void,
  ) {
    setMaxListeners(0, this.closing.signal);
    this.status = new Status(node);
    this.cutShort = new CutShort(node, definition.changes);
    this.configNodes = new ConfigNodes(RED, outdated);
    this.readerName = (this.configNodes.get(config.reader) as ReaderNode | undefined)?.reader?.name;
    for (const [name, { refers }] of Object.entries(definition.settings))
      if (refers) this.configNodes.get(config[name]);
    try {
      this.handler = start(this.context());
    } catch (error) {
      this.status.setProblem(hasCode(error, 'UNSUPPORTED') ? 'use continuous inventory' : 'check the settings');
      // Catch nodes are there once the whole flow has started.
      const report = setImmediate(() => node.error(error, {}));
      this.closeSteps.push(() => clearImmediate(report));
      this.handler = () => {
        throw error;
      };
    }
  }

  input(msg: Message, send: Send, done: (error?: Error) => void): void {
    const { password } = msg;
    if (this.definition.credentials) delete msg.password;
    if (this.definition.ignores?.(msg)) return done();
    const succeed = () => {
      this.status.succeeded();
      done();
    };
    const fail = (thrown: unknown) => done(this.failure(msg, thrown));
    let work;
    try {
      if (!this.takesInput) throw withdrawn();
      work = this.handler(msg, send, this.node.credentials?.password || password);
    } catch (error) {
      return fail(error);
    }
    if (!work) return succeed();
    const ended = work.then(succeed, fail).finally(() => this.pending.delete(ended));
    this.pending.set(ended, msg);
  }

  stop(): Promise<void> {
    return (this.stopped ??= this.close());
  }

  private async close(): Promise<void> {
    this.configNodes.close();
    this.closing.abort();
    // Node-RED hands each message over with setImmediate, so this one comes behind them all.
    if (this.definition.drains) await new Promise((resolve) => setImmediate(resolve));
    this.takesInput = false;
    const steps = this.closeSteps.map(async (step) => await step());
    await within(CLOSING.node, Promise.allSettled([...steps, ...this.pending.keys()]));
    this.cutShort.close([...this.pending.values()]);
    this.status.close();
  }

  private context(): Context<T> {
    const { RED, node, config, status, definition } = this;
    for (const name of definition.credentials ?? []) {
      const what = `The ${name === 'password' ? '' : 'new '}password in this node`;
      checkOptional(what, passwordInput, node.credentials?.[name]);
    }
    return {
      RED,
      node,
      config,
      status,
      signal: this.closing.signal,
      settings: readSettings(definition.settings, config),
      settingsFor: (msg) => readSettings(definition.settings, config, (path) => property(RED, msg, path)),
      configNode: (id) => this.configNodes.get(id),
      onClose: (step) => this.closeSteps.push(step),
      report(error) {
        status.setProblem(error?.code);
        if (error) node.error(error, {});
      },
    };
  }

  private failure(msg: Message, thrown: unknown): Error {
    const { RED, config, definition, readerName } = this;
    const error = readerName ? named(readerName, thrown) : thrown instanceof Error ? thrown : new Error(String(thrown));
    const fromMessage = (path: string) => property(RED, msg, path);
    definition.scrub?.(msg, legibleSettings(definition.settings, config, fromMessage), RED);
    this.status.show(error instanceof CaenError ? error.code : 'INTERNAL_ERROR', 'yellow');
    if (this.closing.signal.aborted) this.cutShort.failed(msg, error);
    return error;
  }
}
