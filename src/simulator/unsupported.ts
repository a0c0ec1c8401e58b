// What a model refuses before it looks at any tag.
import { Flag } from '../protocol/attributes';
import type { Request } from '../protocol/codec';
import { GROUPS } from '../protocol/commands';
import { CONFIG_PARAMETERS } from '../protocol/names';
import type { Habits } from './models';
import { refuse } from './refusal';

export function assertSupported(habits: Habits, { name, values }: Request): void {
  const unknown =
    habits.lacks.includes(name) ||
    (!habits.channels && name in GROUPS.notifications) ||
    (habits.refusesResetSession && name === 'ResetSession_EPC_C1G2');
  if (unknown) refuse('INVALID_COMMAND');

  const refusedFlags = (habits.refusesXpc ? Flag.xpc : 0) | (habits.refusesPhase ? Flag.phase | Flag.frequency : 0);
  const refusesBank = name === 'InventoryTag' ? habits.refusesMaskBank : habits.refusesTagMask;
  const setsReadCycle = name === 'SetSourceConfig' && CONFIG_PARAMETERS[Number(values.parameter)] === 'readCycle';
  const refused =
    Number(values.flags ?? 0) & refusedFlags ||
    (refusesBank && values.maskBank !== undefined) ||
    (habits.refusesReadCycle && setsReadCycle);
  if (refused) refuse('INVALID_PARAMETER');
}
