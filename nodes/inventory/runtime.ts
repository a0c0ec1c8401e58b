import { defineReaderNode } from '../common/node';
import { startContinuous } from './continuous';
import { startOnce } from './once';
import { settings } from './settings';
import { SourceWatch } from './source';

export = defineReaderNode({ type: 'caen-inventory', settings }, (context) =>
  (context.settings.mode === 'once' ? startOnce : startContinuous)(context, new SourceWatch(context)),
);
