// The words of GS1's Core Business Vocabulary 2.0, and what customarily goes with a step.

const wordsOf = (text: string) => text.trim().split(/\s+/);

export const STEPS = wordsOf(`
  accepting arriving assembling collecting commissioning consigning creating_class_instance cycle_counting
  decommissioning departing destroying disassembling dispensing encoding entering_exiting holding inspecting
  installing killing loading other packing picking receiving removing repackaging repairing replacing reserving
  retail_selling sampling sensor_reporting shipping staging_outbound stock_taking stocking storing transporting
  unloading unpacking void_shipping`);

export const DISPOSITIONS = wordsOf(`
  active available completeness_inferred completeness_verified conformant container_closed container_open damaged
  destroyed dispensed disposed encoded expired in_progress in_transit inactive mismatch_class mismatch_instance
  mismatch_quantity needs_replacement no_pedigree_match non_conformant non_sellable_other partially_dispensed
  recalled reserved retail_sold returned sellable_accessible sellable_not_accessible stolen unavailable unknown`);

export const TRANSACTION_TYPES = wordsOf(`
  bol cert desadv inv pedigree po poc prodorder recadv rma testprd testres upevt`);

export type Action = 'ADD' | 'OBSERVE' | 'DELETE';

export interface Custom {
  disposition?: string;
  /** OBSERVE unless given. */
  action?: Action;
  /** The event says which tags are on which pallet. */
  aggregation?: true;
  /** The things are on the road afterwards, so the event has no bizLocation. */
  leaves?: true;
}

export const CUSTOMS: Record<string, Custom> = {
  shipping: { disposition: 'in_transit', leaves: true },
  departing: { disposition: 'in_transit', leaves: true },
  loading: { disposition: 'in_progress' },
  staging_outbound: { disposition: 'in_progress' },
  receiving: { disposition: 'in_progress' },
  arriving: { disposition: 'in_progress' },
  unloading: { disposition: 'in_progress' },
  accepting: { disposition: 'in_progress' },
  storing: { disposition: 'in_progress' },
  commissioning: { disposition: 'active', action: 'ADD' },
  encoding: { disposition: 'encoded', action: 'ADD' },
  decommissioning: { disposition: 'inactive', action: 'DELETE' },
  destroying: { disposition: 'destroyed', action: 'DELETE' },
  packing: { disposition: 'in_progress', action: 'ADD', aggregation: true },
  unpacking: { disposition: 'in_progress', action: 'DELETE', aggregation: true },
};
