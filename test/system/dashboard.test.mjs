// Plays each scene of the demo with its button, and reads the result from the page.
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { demoFlows } from '../../scripts/demo.mjs';
import { launch } from '../support/browser.mjs';
import { stilled } from '../support/dashboard-flows.mjs';
import { openDashboard } from '../support/dashboard-page.mjs';
import { startNodeRed, watch } from '../support/node-red.mjs';

let browser, red, stop;
beforeAll(async () => {
  const endings = [];
  stop = async () => {
    for (const end of endings.reverse()) await end();
  };
  red = await startNodeRed({ flows: stilled(demoFlows()), onEnd: (end) => endings.push(end) });
  browser = await launch();
});
afterAll(() => Promise.all([browser?.close(), stop()]));

async function open(path) {
  const view = await openDashboard(browser, red, path);
  await view.sees('.reader', /Listening/);
  return view;
}

async function pullCable({ press, sees, fits }, reader, cable = 'the cable') {
  await press(`Pull ${cable}`);
  await sees('.alarm', `The reader “${reader}” is not answering`, 10_000);
  await sees('.reader', `${reader} No answer since`);
  await fits();
}

async function plugIn({ press, sees }, reader, cable = 'the cable') {
  await press(`Plug ${cable} in`);
  await sees('.reader', `${reader} Listening`);
}

const SCENES = {
  async rfid(view) {
    const { press, sees, seesNo } = view;
    await sees('.zone', /^Receiving 4 Forklift/);
    await press('Move the forklift');
    await sees('.zone', /^Aisle A 5 .*Forklift Just moved/);
    await press('Receive a whole pallet');
    await sees('.pass', /^Delivery 501 from Trieste Complete .* at Goods-in door · 11 tags$/);
    await press('Receive a short pallet');
    await sees('.pass', /^Delivery 502 from Parma Short .* Missing: 2 × Penne rigate$/);
    await pullCable(view, 'Aisles', 'the aisles’ cable');
    await sees('.zone.stale', /^Aisle A Last known .*Forklift/);
    await sees('.zone.stale', /^Packing Last known Label printer \d+:\d\d/);
    await pullCable(view, 'Goods-in door', 'the door’s cable');
    await press('Plug the door’s cable in');
    await plugIn(view, 'Aisles', 'the aisles’ cable');
    await sees('.reader', 'Goods-in door Listening');
    await seesNo('.zone.stale');
  },

  async 'dock-door'(view) {
    const { press, sees } = view;
    await press('Ship a whole pallet');
    await sees('.verdict', /^Complete Order 1044 for Turin/);
    await press('Ship a short pallet');
    await sees('.verdict', /^Short Order 1045 for Lyon.* Missing: 2 × Olive oil$/);
    await sees('tr', /^Olive oil 4 2 2 short$/);
    await press('Ship a wrong case');
    await sees('.verdict', /^Wrong goods .* Not ordered: 1 × Sparkling water$/);
    await sees('tr', /^Sparkling water 0 1 1 extra$/);
    await pullCable(view, 'Dock door');
    await sees('.verdict', /^Not checking/);
    await plugIn(view, 'Dock door');
  },

  async 'tool-crib'(view) {
    const { press, sees, textsOf } = view;
    await sees('.summary', /^8 of 8 tools are in/);
    await press('Take the drill');
    await press('Take the torque wrench');
    await sees('.summary', /^6 of 8 tools are in Out: Cordless drill, Torque wrench$/);
    await sees('.entry', /^Cordless drill .* Taken$/);
    await pullCable(view, 'Tool crib');
    await sees('.summary', /^6 of 8 tools are in This is the last that is known/);
    expect((await textsOf('.tool.stale .badge')).filter((text) => text === 'Was in')).toHaveLength(6);
    await plugIn(view, 'Tool crib');
    await press('Bring the tools back');
    await sees('.summary', /^8 of 8 tools are in Nothing is out/);
  },

  async 'stock-count'(view) {
    const { press, sees, download } = view;
    await press('Start a count');
    await press('Pass a case that is not listed');
    await sees('.progress', /^Counting 111 of 120 9 still to find · 1 not on the list$/);
    await press('Finish the count');
    await sees('tr', /^Olive oil 18 15 Short$/);
    const { name, lines } = await download();
    expect(name).toMatch(/^stock-count-\d{4}-\d\d-\d\d\.csv$/);
    expect(lines).toHaveLength(9);
    expect(lines.slice(0, 2)).toEqual([
      '\uFEFFstatus,name,identifier,expected,found',
      expect.stringMatching(/^missing,Green tea,\(01\)\d{14},6,0$/),
    ]);
    await press('Start a count');
    await press('Find the missing cases');
    await sees('.progress', /^Counting 120 of 120/);
    await pullCable(view, 'Count trolley');
    await sees('.progress', /^Waiting for the reader 120 of 120 .* not listening for some of the time/);
    await plugIn(view, 'Count trolley');
  },

  async 'cold-chain'(view) {
    const { press, sees, download } = view;
    await sees('.place', /^Freezer In range -1\d\.\d °C/);
    await press('Leave the freezer open');
    await sees('.place', /^Freezer Too warm/);
    await press('Read the log');
    await sees('.note', /^Dairy pallet: \d+ samples, read [^…]*$/, 90_000);
    const { name, lines } = await download();
    expect([name, lines[0]]).toEqual(['cold-chain-3474257BF400020000000001.csv', '\uFEFFtime,temperature,flags']);
    expect(lines.length).toBeGreaterThan(100);
    await press('Close the freezer');
    await sees('.place', /^Freezer In range/);
    await pullCable(view, 'Cold room');
    await sees('.place.stale', /^Freezer Last known/);
    await plugIn(view, 'Cold room');
  },
};

it.concurrent.each(Object.keys(SCENES))('plays the scenes of /dashboard/%s', async (path) => {
  const view = await open(path);
  await SCENES[path](view);
  await view.fits();
  expect(view.page.errors).toEqual([]);
  await view.page.close();
});

it('shows the readers, passes and tools of the other pages on the first', async () => {
  const seen = await watch(red);
  const [first, dock] = await Promise.all([open('rfid'), open('dock-door')]);
  onTestFinished(() => Promise.all([first.page.close(), dock.page.close()]));
  expect(await first.textsOf('.reader h3')).toHaveLength(6);
  await first.sees('.zone', /^Tool crib 8 Angle grinder/);
  await dock.press('Ship a whole pallet');
  await dock.sees('.verdict', /^Checking/);
  await dock.press('Pull the cable');
  await first.sees('.alarm', 'The reader “Dock door” is not answering', 10_000);
  await first.sees('.pass', /Not checked .* Dock door .* Take the pallet through again/);
  expect(seen.of('what went wrong')).toEqual([]);
  await first.page.getByRole('link', { name: /Count trolley/ }).click();
  await first.sees('.progress', /of 120|Ready/);
});
