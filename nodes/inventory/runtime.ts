import { defineReaderNode } from '../common/node';
import { startContinuous } from './continuous';
import { tagDataOf } from './data';
import { startOnce } from './once';
import { settings } from './settings';
import { SourceWatch } from './source';

export = defineReaderNode({ type: 'caen-inventory', settings }, (given) => {
  const context = { ...given, data: tagDataOf(given) };
  return (context.settings.mode === 'once' ? startOnce : startContinuous)(context, new SourceWatch(context));
});
