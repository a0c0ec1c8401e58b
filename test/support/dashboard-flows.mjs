// Runs a dashboard example with no browser: a debug node stands in for each widget, and an inject node for its buttons.
import { expect } from 'vitest';
import { onEachModel } from './examples.mjs';

const isWidget = ({ type, z }) => z && type.startsWith('ui-');

/** Takes out what happens by itself, such as a delivery every 30 s, so that a test sees only what it has played. */
export const stilled = (flows) => flows.filter(({ type, repeat }) => type !== 'inject' || !(repeat >= 20));

function standIns({ id, z, name, x, y, wires }) {
  return [
    { id, z, name, x, y, type: 'debug', complete: 'true', wires: [] },
    { id: `press${id}`, z, name: `buttons of ${name}`, x, y, type: 'inject', props: [], wires },
  ];
}

/** The copies for the models run side by side, so each needs a `global.rfid` of its own. */
const ownGlobal = (copy, model) => JSON.parse(JSON.stringify(copy).replace(/(?<=")rfid(?=[.\\])/g, `rfid_${model}`));

/** As `onEachModel`. The view also has `shown(widget)`, the last payload, and `press(msg, widget)`. */
export function onEachModelsPage(flows, test) {
  const watched = stilled(flows).flatMap((node) => (isWidget(node) ? standIns(node) : node));
  const run = (view) => {
    const shown = (widget) => view.of(widget).at(-1)?.payload;
    async function press(msg, widget = 'scene buttons') {
      const props = Object.entries(msg).map(([p, value]) => ({ p, v: JSON.stringify(value), vt: 'json' }));
      const body = { __user_inject_props__: props };
      expect((await view.red.post(`/inject/${view.named(`buttons of ${widget}`)}`, body)).status).toBe(200);
    }
    return test({ ...view, shown, press });
  };
  return onEachModel(watched, run, { adapt: ownGlobal, settings: { debugMaxLength: 100_000 } });
}
