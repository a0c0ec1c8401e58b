// The line under a node. The connection's state comes first; what the node does shows only while the link is up.
import type { Node, NodeStatus } from 'node-red';
import type { State } from '../../src/reader/link/connection';
import { now } from '../../src/time';

// A fixed text is its own key in the catalogue, so each editor translates it and a Status node still gets plain words.
const LINK: Record<State, NodeStatus> = {
  connected: { fill: 'green', shape: 'dot', text: 'connected' },
  connecting: { fill: 'yellow', shape: 'ring', text: 'connecting' },
  disconnected: { fill: 'red', shape: 'ring', text: 'disconnected' },
  suspended: { fill: 'grey', shape: 'ring', text: 'released' },
  closed: { fill: 'grey', shape: 'ring', text: 'closed' },
};

const THROTTLE_MS = 500;

export class Status {
  private link?: State;
  private activity?: NodeStatus;
  private problem?: NodeStatus;
  private notice?: NodeStatus;
  private shown = '';
  private shownAt = -Infinity;
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(private readonly node: Node) {}

  setLink(state: State): void {
    this.link = state;
    if (this.activity?.fill === 'yellow') this.activity = undefined;
    this.draw();
  }

  /** What the node is doing, or last did. It may be called for every message. */
  show(text?: string, fill: NodeStatus['fill'] = 'green'): void {
    this.activity = text === undefined ? undefined : { fill, shape: fill === 'grey' ? 'ring' : 'dot', text };
    const wait = this.shownAt + THROTTLE_MS - now();
    if (wait <= 0) this.draw();
    else this.timer ??= setTimeout(() => this.draw(), wait);
  }

  /** A message went well, so the failure of an earlier one is no news any more. */
  succeeded(): void {
    if (this.activity?.fill === 'yellow') this.show();
  }

  /** Takes this text away, if it still shows. */
  clear(text: string): void {
    if (this.activity?.text === text) this.show();
  }

  /** What keeps the node from working until it is cleared. */
  setProblem(text?: string): void {
    this.problem = text === undefined ? undefined : { fill: 'red', shape: 'dot', text };
    this.draw();
  }

  /** What the user should see to, although the node works. It stays until it is cleared, and a problem hides it. */
  setNotice(text?: string): void {
    this.notice = text === undefined ? undefined : { fill: 'yellow', shape: 'ring', text };
    this.draw();
  }

  close(): void {
    this.link = this.activity = this.problem = this.notice = undefined;
    this.draw();
    this.closed = true;
  }

  private draw(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const link = this.link && LINK[this.link];
    const status =
      link && this.link !== 'connected' ? link : (this.problem ?? this.notice ?? this.activity ?? link ?? {});
    const summary = JSON.stringify(status);
    if (this.closed || summary === this.shown) return;
    this.shown = summary;
    this.shownAt = now();
    this.node.status({ ...status });
  }
}
