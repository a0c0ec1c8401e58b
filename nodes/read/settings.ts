import { choice, integer } from '../../src/input';
import type { Extras, Table } from '../common/settings';
import { memorySettings, tagSettings } from '../common/tag-settings';

export const settings = {
  ...tagSettings,
  ...memorySettings,
  length: { input: integer(1, 0x10000), typed: true, icon: 'arrows-h', unit: 'byte' },
  format: { input: choice(['hex', 'buffer', 'text', 'string']), default: 'hex', icon: 'sign-out' },
} satisfies Table;

export const extras: Extras = { passwords: { password: 'format' } };
