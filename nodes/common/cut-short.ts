// A deploy closes the Catch nodes too, and Node-RED still counts an error as handled by them. So a change that fails
// while its node stops goes to the log.
import type { Node } from 'node-red';
import { CaenError, hasCode } from '../../src/errors';
import { tagId } from '../../src/input';
import type { Message } from './node';
import { tagIn } from './tag';

const STOPPED = 'The node was stopped';

const about = (msg: Message) => {
  const epc = tagId.parse(tagIn(msg).epc);
  return epc ? ` on the tag ${epc}` : '';
};

export class CutShort {
  private unsent = 0;

  /** `changes` is whether the node's messages change something, so that one that was never sent matters too. */
  constructor(
    private readonly node: Node,
    private readonly changes = false,
  ) {}

  failed(msg: Message, error: Error): void {
    const begun = error instanceof CaenError && error.details.bytesWritten !== undefined;
    if (!begun && hasCode(error, 'NOT_CONNECTED')) this.unsent++;
    else if (this.changes || hasCode(error, 'OUTCOME_UNKNOWN')) {
      this.node.warn(`${STOPPED} during its work${about(msg)}. ${error.message}`);
    }
  }

  /** `waiting` have had no answer yet, and the process may end before they do. */
  close(waiting: Message[]): void {
    if (!this.changes) return;
    if (this.unsent > 0) {
      const count = this.unsent === 1 ? '1 message was' : `${this.unsent} messages were`;
      this.node.warn(`${STOPPED}, and ${count} not carried out. Nothing was changed for that, so send it again.`);
    }
    for (const msg of waiting) {
      this.node.warn(`${STOPPED} before the reader answered. Check whether its work${about(msg)} was carried out.`);
    }
  }
}
