// A seeded model of a dock door, which scores the portal's directions. docs/performance.md describes it.

const SENSITIVITY = -72;
const ROUND_MS = 60;
const GAP_MS = 8000;

export function measureDirection({ Portal, seeded }, { passes, seed, missRate = 0.3, trigger = 'read' }) {
  const random = seeded(seed);
  const between = (low, high) => low + (high - low) * random();
  const gauss = (sigma) => sigma * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const reported = [];
  const options = {
    trigger,
    quietTime: 2000,
    maxDuration: 60_000,
    closeDelay: 500,
    parkedAfter: 10_000,
    outer: [0],
    inner: [1],
  };
  const portal = new Portal(options, (pass) => reported.push(pass));
  const parked = Array.from({ length: 6 }, (_, i) => ({
    epc: `DD0${i}`,
    levels: [between(-76, -58), between(-76, -58)],
  }));
  let time = 0;

  function run(duration, tags = () => []) {
    for (const start = time; time < start + duration; portal.tick(time)) {
      for (const antenna of [0, 1]) {
        const heard = [
          ...parked.map(({ epc, levels }) => [epc, levels[antenna]]),
          ...tags(antenna, (time - start) / 1000),
        ];
        for (const [epc, level] of heard) {
          const rssi = level + gauss(3);
          if (rssi > SENSITIVITY && random() > missRate) portal.read({ epc, antenna, rssi, time }, time);
        }
        time += ROUND_MS / 2;
      }
    }
  }

  const count = () => ({ right: 0, unknown: 0, wrong: 0, missed: 0 });
  const score = {
    tags: count(),
    passes: count(),
    parkedReported: 0,
    strays: 0,
    straysWithDirection: 0,
    extraPasses: 0,
  };
  const verdict = (found, truth) =>
    !found ? 'missed' : found.direction === truth ? 'right' : found.direction === 'unknown' ? 'unknown' : 'wrong';
  run(30_000);
  for (let i = 0; i < passes; i++) {
    const truth = random() < 0.5 ? 'in' : 'out';
    const speed = between(0.7, 2.5);
    const load = Array.from({ length: Math.floor(between(1, 25)) }, (_, n) => ({
      epc: `AA${i}x${n}`,
      offset: between(-0.5, 0.5),
      peak: between(-62, -48),
      gain: [gauss(2), gauss(2)],
    }));
    const strays = Array.from({ length: Math.floor(between(0, 4)) }, (_, n) => `EE${i}x${n}`);
    const tags = (antenna, seconds) => [
      ...load.map(({ epc, offset, peak, gain }) => {
        const metres = (seconds * speed - 3 + offset) * (truth === 'in' ? 1 : -1) - (antenna ? 0.5 : -0.5);
        // A reflection lets an antenna hear a tag that is outside its beam.
        return [
          epc,
          Math.max(peak + gain[antenna] - 12 * metres ** 2, random() < 0.05 ? peak - between(8, 20) : -Infinity),
        ];
      }),
      ...strays.filter(() => random() < 0.05).map((epc) => [epc, between(-72, -62)]),
    ];
    reported.length = 0;
    const [lead, all] = [2000 / speed, 6000 / speed];
    run(lead, tags);
    if (trigger === 'signal') portal.signal(true, time);
    run(all - 2 * lead, (antenna, seconds) => tags(antenna, seconds + lead / 1000));
    if (trigger === 'signal') portal.signal(false, time);
    run(lead, (antenna, seconds) => tags(antenna, seconds + (all - lead) / 1000));
    run(GAP_MS);

    const seen = reported.flatMap((pass) => pass.tags);
    const main = reported.find((pass) => pass.tags.some(({ epc }) => epc.startsWith('AA')));
    score.passes[verdict(main, truth)]++;
    score.extraPasses += reported.length - Number(Boolean(main));
    for (const { epc } of load)
      score.tags[
        verdict(
          seen.find((tag) => tag.epc === epc),
          truth,
        )
      ]++;
    score.parkedReported += seen.filter(({ epc }) => epc.startsWith('DD')).length;
    score.strays += strays.length;
    score.straysWithDirection += seen.filter(
      ({ epc, direction }) => epc.startsWith('EE') && direction !== 'unknown',
    ).length;
  }
  return score;
}
