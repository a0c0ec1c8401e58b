import { notifying } from '../common/feeds';
import { defineReaderNode } from '../common/node';
import { Namer } from '../items/naming';
import { settings } from './settings';

export = defineReaderNode({ type: 'caen-notification-in', settings }, (context) => {
  const { RED, reader, node, status } = context;
  const { gs1, text } = context.settings;
  const namer = new Namer(context, reader, text);
  const notifications = reader.notifications(
    { ...context.settings, owner: node.id },
    (read) => namer.whenReady(() => node.send({ payload: namer.name(read, gs1) })),
    (state) => {
      if (typeof state === 'number') {
        context.report();
        if (!context.signal.aborted) notifying.set(node, reader);
        return status.show(RED._('status.listening', { port: state }));
      }
      context.report(state);
      notifying.delete(node);
      if (state.code === 'UNSUPPORTED') status.setProblem('use continuous inventory');
    },
  );
  status.show('setting up', 'grey');
  context.onClose(() => {
    notifying.delete(node);
    return notifications.close();
  });
  return () => undefined;
});
