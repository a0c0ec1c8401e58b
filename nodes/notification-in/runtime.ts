import { withIdentity } from '../../src/identity/decode';
import { defineReaderNode } from '../common/node';
import { settings } from './settings';

export = defineReaderNode({ type: 'caen-notification-in', settings }, (context) => {
  const { RED, reader, node, status } = context;
  const { gs1 } = context.settings;
  const notifications = reader.notifications(
    { ...context.settings, owner: node.id },
    (read) => node.send({ payload: gs1 ? withIdentity(read) : read }),
    (state) => {
      if (typeof state === 'number') {
        context.report();
        return status.show(RED._('status.listening', { port: state }));
      }
      context.report(state);
      if (state.code === 'UNSUPPORTED') status.setProblem('use continuous inventory');
    },
  );
  status.show('setting up', 'grey');
  context.onClose(() => notifications.close());
  return () => undefined;
});
