// Node-RED restarts the users of a config node that has changed, but not those that have it through a property of
// their subflow. They would go on with the closed one for ever, so they are restarted from here.
import type { Node, NodeAPI } from 'node-red';

const checks = new Set<() => void>();
const afterDeploy = () => [...checks].forEach((check) => check());

export class ConfigNodes {
  private readonly used = new Map<string, Node | undefined>();

  constructor(
    private readonly RED: NodeAPI,
    private readonly replaced: () => void,
  ) {}

  /** The config node that has this ID now. */
  get(id: unknown): Node | undefined {
    if (typeof id !== 'string' || id === '') return undefined;
    if (checks.size === 0) this.RED.events.on('flows:started', afterDeploy);
    checks.add(this.check);
    this.used.set(id, this.find(id));
    return this.used.get(id);
  }

  close(): void {
    if (checks.delete(this.check) && checks.size === 0) this.RED.events.off('flows:started', afterDeploy);
  }

  private find(id: string): Node | undefined {
    return this.RED.nodes.getNode(id) ?? undefined;
  }

  private readonly check = (): void => {
    if ([...this.used].some(([id, node]) => this.find(id) !== node)) this.replaced();
  };
}
