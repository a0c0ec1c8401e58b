// What the sidebar's survey stands on: the figures of a signal, the threshold, and the recorder.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Monitor } from '../../nodes/reader/monitor';
import { History } from '../../nodes/reader/survey/history';
import { Recorder } from '../../nodes/reader/survey/recorder';
import { advise, levelsOf, verdictOf } from '../../nodes/reader/survey/threshold';
import { EPC, OTHER, rig } from '../support/rig.mjs';
import { scratchFolder } from '../support/scratch.mjs';

const T = 1_774_000_000_000;

describe('a signal', () => {
  function heard(...reads) {
    const history = new History(1);
    for (const [ms, rssi] of reads) history.add(T + ms, rssi);
    return (ms, from = 0) => history.signal(T + ms, from, true);
  }
  const walkedPast = heard([0, -50], [500, -52], [1000, -70.3], [3000, -49], [3500, -51]);

  it('has the least, the median and the greatest level, a rate, and a gap in its plot', () => {
    const { plot, ...figures } = walkedPast(3999);
    const levels = { least: -70.3, usual: -51, greatest: -49, latest: -50 };
    expect(figures).toEqual({ antenna: 1, ...levels, rate: 1.3, lastSeen: T + 3500 });
    expect(plot).toEqual([...Array(26).fill(null), -51, -70.3, null, -50]);
  });

  it('forgets what is older than half a minute, or than the last clearing', () => {
    expect(walkedPast(32_000)).toMatchObject({ least: -51, rate: 0.1 });
    expect(walkedPast(3999, T + 1200)).toMatchObject({ least: -51, rate: 1 });
    expect(walkedPast(33_000)).toBeUndefined();
    expect(heard([0, -40], [20_000, -60], [30_000, -61])(30_000)).toMatchObject({ greatest: -60 });
  });

  it('starts again when the clock is set back, and makes up no level', () => {
    expect(heard([5000, -40], [0, -60])(5000)).toMatchObject({ greatest: -60 });
    expect(heard([0], [1])(2)).toEqual({ antenna: 1, lastSeen: T + 1, rate: 2 });
  });
});

describe('a threshold', () => {
  const tag = (epc, ...signals) => ({ epc, signals: signals.map(([usual, greatest]) => ({ usual, greatest })) });
  const tags = [tag('A', [-70, -66], [-50, -47]), tag('B', [-54.2, -52]), tag('C', [-66, -61.5]), tag('D')];

  it.each([
    ['', { kind: 'unmarked' }],
    ['D', { kind: 'unheard' }],
    ['AB', { kind: 'gap', ours: -55, rest: -62, value: -58 }],
    ['AC', { kind: 'overlap', ours: -66, rest: -52 }],
    ['ABC', { kind: 'alone', ours: -66 }],
  ])('is advised for the tags "%s"', (ours, advice) => expect(advise(tags, new Set(ours))).toEqual(advice));

  it('judges as an inventory does, also in the narrowest gap', () => {
    const verdicts = [-55, -54, -52, -51].map((value) => verdictOf(levelsOf(tags[1]), value));
    expect(verdicts).toEqual(['kept', 'sometimes', 'sometimes', 'dropped']);
    expect(advise([tag('A', [-60, -58]), tag('B', [-63, -60.1])], new Set('A')).value).toBe(-60);
    expect(advise([tag('A', [-60, -58]), tag('B', [-63, -60])], new Set('A')).kind).toBe('overlap');
  });
});

describe.each(['proton', 'ion', 'lepton3', 'a528'])('a survey rehearsed on %s', (model) => {
  async function rehearsal() {
    const { sim, reader } = await rig({}, { model });
    sim.field.add({ epc: EPC }, [0], -50);
    sim.field.add({ epc: OTHER }, [0], -70);
    return async (settings, rounds) => {
      await reader.configure(settings);
      const monitor = new Monitor(reader);
      monitor.watch();
      await reader.rounds(rounds, {}, () => undefined).finished;
      const { tags } = monitor.poll({ since: 0, part: 0, parts: 1, signalsFrom: 0, inView: [] });
      monitor.stop();
      return tags;
    };
  }

  it('shows less power as a lower level and a shorter range', async () => {
    const survey = await rehearsal();
    const [full, low] = [await survey({ power: 300 }, 20), await survey({ power: 20 }, 20)];
    expect([full, low].map((tags) => tags.map(({ epc }) => epc))).toEqual([[EPC, OTHER], [EPC]]);
    expect(full[0].signals[0].least).toBeGreaterThan(low[0].signals[0].greatest);
  });

  it.each([1, 2, 3])('shows tags that are silent after one read in S%i', async (session) => {
    const survey = await rehearsal();
    expect((await survey({ session }, 3)).map(({ count }) => count)).toEqual([1, 1]);
  });
});

describe('the recorder', () => {
  async function recorderOn(folder, maxBytes) {
    const parts = await rig();
    const recorder = new Recorder(parts.reader, folder, maxBytes);
    onTestFinished(() => recorder.stop());
    return { ...parts, recorder };
  }
  const linesOf = (file) => readFileSync(file, 'utf8').trim().split('\n').map(JSON.parse);

  it('has the changes of watched pins alone, and polls none itself', async () => {
    const { recorder, reader, sim, sent } = await recorderOn(scratchFolder());
    await recorder.start();
    await reader.inventory();
    expect(sent('GetIO')).toEqual([]);
    await new Promise((found) => reader.gpio.watch({ pin: 1, interval: 10, found, change() {} }));
    for (const pin of [0, 1]) sim.setInput(pin, true);
    await expect.poll(async () => (await recorder.continue()).changes).toBe(1);
    const { file } = await recorder.stop();
    expect(linesOf(file)).toMatchObject([
      { epc: EPC, antenna: 0 },
      { pin: 1, level: false },
      { pin: 1, level: true },
    ]);
  });

  it('ends at its limit with a file that plays, and never writes over it', async () => {
    const { recorder, reader, listen } = await recorderOn(scratchFolder(), 1000);
    await recorder.start();
    listen();
    await expect.poll(async () => (await recorder.continue()).ended).toBe('full');
    const { file, reads } = await recorder.stop();
    expect([reader.listenerCount('read'), readFileSync(file).length <= 1000, reads > 5]).toEqual([0, true, true]);
    expect((await recorder.start()).file).not.toBe(file);
    const replay = await rig();
    const played = replay.sim.play(file);
    replay.listen();
    expect(await played).toMatchObject({ reads });
  });

  it('ends when no sidebar asks any more', async () => {
    const { recorder } = await recorderOn(scratchFolder());
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    await recorder.start();
    vi.advanceTimersByTime(5000);
    vi.useRealTimers();
    expect((await recorder.continue()).ended).toBe('left');
  });

  it('names a folder that it cannot write to', async () => {
    const blocked = join(scratchFolder(), 'file');
    writeFileSync(blocked, '');
    const { recorder } = await recorderOn(blocked);
    expect(() => recorder.start()).toThrow(`Node-RED cannot write to ${blocked}`);
  });
});
