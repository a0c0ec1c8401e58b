import type { Field, Sighting } from './field';
import type { SimulatedTag } from './tag';

/** One inventory round, taken tag by tag. It sees the field as it is at each step, however long it is left waiting. */
export class Round {
  private readonly turns: Iterator<[SimulatedTag, number], undefined>;
  private turn?: [SimulatedTag, number];

  constructor(
    field: Field,
    antennas: readonly number[],
    private readonly hear: (tag: SimulatedTag, antenna: number) => Sighting | undefined,
  ) {
    this.turns = (function* () {
      for (const antenna of antennas) for (const tag of field.each()) yield [tag, antenna] as [SimulatedTag, number];
      return undefined;
    })();
    this.advance();
  }

  /** Moves on to the next tag that answers, and stays there. Gives undefined at the end of the round. */
  seek(): Sighting | undefined {
    for (; this.turn; this.advance()) {
      const sighting = this.hear(...this.turn);
      if (sighting) return sighting;
    }
  }

  advance(): void {
    this.turn = this.turns.next().value;
  }
}
