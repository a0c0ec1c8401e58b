// Mode "continuous": started and stopped by messages.
import { invalid } from '../../src/errors';
import { check, choice } from '../../src/input';
import { Rounds } from '../../src/reader/streams/rounds';
import type { TagRead } from '../../src/tracking/read';
import { now } from '../../src/time';
import type { Handler, Message } from '../common/node';
import { OUTPUTS } from './outputs';
import { planOf, type Context, type Plan } from './pipeline';
import type { SourceWatch } from './source';

const ACTIONS = choice(['start', 'stop', 'snapshot', 'reset']);
const STATUS_MS = 1000;

/** A switch on a dashboard or a watched pin can be wired straight in, whatever action of its own it sends along. */
function actionOf({ action, payload }: Message) {
  const implied = typeof payload === 'boolean' ? (payload ? 'start' : 'stop') : ACTIONS.parse(payload);
  return check('msg.action', ACTIONS, ACTIONS.parse(action) ?? implied ?? action);
}

export function startContinuous(context: Context, source: SourceWatch): Handler {
  const { RED, reader, status, data } = context;
  const output = OUTPUTS[context.settings.output](context, source.feed);
  let run: { key: string; end(): void } | undefined;

  function reset(): void {
    data?.forget();
    output.reset?.();
  }

  function stop(): void {
    run?.end();
    run = undefined;
    if (context.settings.forgetOnStop) reset();
    context.report();
    status.show('stopped', 'grey');
  }

  function start({ settings, options, passes }: Plan): void {
    const key = JSON.stringify(settings);
    if (run?.key === key) return;
    let reads = 0;
    const keepFor = settings.output === 'list' ? settings.interval : 0;
    const onRead = (read: TagRead) => {
      if (!passes(read)) return;
      reads++;
      data?.seen(read, keepFor);
      output.read(read);
    };
    if (run) stop();
    const subscription = settings.rounds
      ? reader.rounds(settings.rounds, options, onRead, context.report)
      : reader.stream(options, onRead, context.report);
    const endOutput = output.start(subscription, settings);
    source.feed.start(settings.source, subscription);
    source.watch(settings);
    let countedFrom = now();
    const timer = setInterval(() => {
      const rate = Math.round((reads * 1000) / (now() - countedFrom));
      [reads, countedFrom] = [0, now()];
      status.show(
        output.presence ? RED._('status.tags', { count: output.presence.size }) : RED._('status.rate', { count: rate }),
      );
    }, STATUS_MS);
    const started = (run = {
      key,
      end() {
        clearInterval(timer);
        source.feed.stop(subscription);
        subscription.stop();
        endOutput();
      },
    });
    status.show();
    if (subscription instanceof Rounds) void subscription.finished.then(() => run === started && stop());
  }

  context.onClose(() => run?.end());
  const plan = planOf(context.settings);
  const needsMessage = ['mask', 'epcPrefix'].find(
    (name) => context.config[`${name}Type`] === 'msg' && context.config[name],
  );
  if (context.settings.autoStart && !needsMessage) start(plan);
  else stop();

  return (msg, send) => {
    const action = actionOf(msg);
    if (action === 'start') start(planOf(context.settingsFor(msg)));
    else if (action === 'stop') stop();
    else if (action === 'reset') reset();
    else if (output.presence) return output.presence.snapshot(msg, send);
    else throw invalid('msg.action is "snapshot", which needs the output "presence".');
  };
}
