// A closing node cannot send. What it still has to say is stored, and the next node with its ID sends it.
import { messageOf } from '../../src/errors';
import { padded } from '../../src/store/folder';
import type { Context } from './node';
import type { Table } from './settings';
import { CLEAR, ownPart, type Part } from './store';

export class Unsent<T> {
  private readonly part: Part<T[]>;
  private readonly held: T[] = [];

  constructor(
    private readonly context: Omit<Context<Table>, 'settings' | 'settingsFor'>,
    private readonly deliver: (payload: T) => void,
  ) {
    this.part = ownPart(context, 'unsent');
  }

  send(payload: T): void {
    if (this.context.signal.aborted) this.held.push(payload);
    else this.deliver(payload);
  }

  /** Sends what earlier nodes left. `found` is called first, if there is any. */
  inherit(found?: () => void): void {
    this.part.restore((entries) => {
      if (entries.length === 0) return;
      found?.();
      for (const payload of entries.flatMap(([, payloads]) => payloads)) this.deliver(payload);
      this.part.keep([CLEAR]);
    });
  }

  /** The last step of the close. */
  async bequeath(): Promise<void> {
    const { held } = this;
    if (held.length === 0) return;
    await this.part.write([[padded(Date.now()), held]]).catch((error: unknown) => {
      this.context.node.error(
        `It was stopped with ${held.length} messages unsent, which are lost. ${messageOf(error)}`,
      );
    });
  }
}
