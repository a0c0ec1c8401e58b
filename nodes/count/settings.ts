import type { Extras, Table } from '../common/settings';
import { itemsSetting, listSettings } from '../items/setting';

export const settings = { ...listSettings, items: itemsSetting } satisfies Table;

export const extras: Extras = { standalone: true };
