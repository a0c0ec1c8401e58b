// A Gen2 tag has a flag, A or B, for each session. A read turns it over, and only tags on the reader's target answer.

/** How long a flag stays at B, in ms. S1 runs out even in the field; S2 and S3 count from when the tag last had power. */
const PERSISTENCE = [0, 2000, 5000, 5000];

export class SessionFlags {
  private readonly atBUntil = [0, 0, 0, 0];

  /** The tag has power at this time. Tells whether it takes part in the round. In S0 it always does. */
  answers(session: number, target: number, time: number): boolean {
    for (const held of [2, 3]) if (time < this.atBUntil[held]!) this.atBUntil[held] = time + PERSISTENCE[held]!;
    return session === 0 || Number(time < this.atBUntil[session]!) === target;
  }

  turn(session: number, time: number): void {
    this.atBUntil[session] = time < this.atBUntil[session]! ? 0 : time + PERSISTENCE[session]!;
  }

  reset(session: number): void {
    this.atBUntil[session] = 0;
  }
}
