import { expect } from 'vitest';
import { LONG, onEachModel, plays } from '../../support/examples.mjs';

plays(['07'], async (flows) => {
  // A debug node beside each widget shows what the widget is given.
  const widgets = flows.filter(({ type }) => /^ui-(table|chart)/.test(type));
  const taps = widgets.map(({ id, z, name }) => ({ id: `tap${id}`, z, name, type: 'debug', x: 0, y: 0, wires: [] }));
  const tapped = (wires) =>
    wires.map((port) => port.flatMap((id) => (widgets.some((each) => each.id === id) ? [id, `tap${id}`] : id)));
  const watched = [
    ...flows.map((node) => (node.wires ? { ...node, wires: tapped(node.wires) } : node)),
    ...taps,
  ];
 await onEachModel(watched, async ({ of, red }) => {
  await expect
    .poll(() => of('last passes')[0], LONG)
    .toMatchObject([{ Direction: 'out', 'Pallet (SSCC)': '106141412345678908', Tags: 4 }]);
  expect(of('tags present').at(-1)[0].GS1).toMatch(/^\(01\)/);
  expect(Math.max(...of('reads a second'))).toBeGreaterThan(100);
  expect((await fetch(`${red.url}/dashboard/rfid`)).status).toBe(200);
});
});
