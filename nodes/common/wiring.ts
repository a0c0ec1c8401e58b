// Whether the messages of one node get to another, as far as the wires show it.
import type { Node, NodeAPI } from 'node-red';

/** `maybe`: a node between them may send each reader's messages another way. */
export type Reach = 'surely' | 'maybe' | 'never';

/** What the core nodes keep of their settings. */
type Wired = Node & { wires?: string[][]; property?: unknown; propertyType?: string };

/** These treat the messages of all readers alike. A subflow's own node only hands them to the nodes inside. */
const IMPARTIAL = /^(junction|link in|link out|change|delay|json|split|subflow:.*)$/;
/** A switch on one of these filters tags, and does not sort readers. */
const TAG_PROPERTY = /^payload(\.(epc|tid|rssi|peakRssi|count|length|text|(gs1|iso|item)\b.*))?$/;

const isImpartial = ({ type, property, propertyType }: Wired) =>
  type === 'switch' ? propertyType === 'msg' && TAG_PROPERTY.test(String(property)) : IMPARTIAL.test(type);

/** What our own nodes send is their own result, and no longer a read. */
const mayHandOn = ({ type }: Wired) => !type.startsWith('caen-');

export function reachOf(RED: NodeAPI, from: Node, target: Node): Reach {
  function leads(node: Wired, through: (node: Wired) => boolean, visited = new Set<string>()): boolean {
    return (node.wires ?? []).flat().some((id) => {
      if (id === target.id) return true;
      const next = visited.has(id) ? undefined : (RED.nodes.getNode(id) as Wired | null);
      visited.add(id);
      return next ? through(next) && leads(next, through, visited) : false;
    });
  }
  if (!leads(from, mayHandOn)) return 'never';
  return leads(from, isImpartial) ? 'surely' : 'maybe';
}
