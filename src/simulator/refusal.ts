import { RESULTS } from '../protocol/results';

/** Thrown to answer with a result code. */
export class Refusal extends Error {
  readonly result: number;

  constructor(code: string) {
    super(code);
    this.result = Number(Object.entries(RESULTS).find(([, row]) => row[0] === code)![0]);
  }
}

export function refuse(code: string): never {
  throw new Refusal(code);
}
