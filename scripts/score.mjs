// Prints the figures of docs/passes.md, from the recordings of physical readers.
import { library, scoreOf } from '../test/support/recordings.mjs';

for (const [name, figures] of Object.entries(scoreOf())) console.log(name, JSON.stringify(figures));

console.log('\nFalse departures for each tag and hour');
for (const lostAfter of [2000, 5000, 10_000]) {
  class Presence extends library.Presence {
    constructor(options, emit) {
      super({ ...options, lostAfter }, emit);
    }
  }
  const scores = scoreOf({ ...library, Presence });
  const rates = ['grid', 'board', 'ward', 'halt'].map((set) => `${set} ${scores[`${set}, presence`].leftPerTagHour}`);
  console.log(`lostAfter ${lostAfter}: ${rates.join(', ')}`);
}
