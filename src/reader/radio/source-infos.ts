// What the sources have, for callers outside a job. It is kept, so that asking again does not pause a stream.
import { setMaxListeners } from 'node:events';
import type { Background } from '../link/background';
import type { SourceInfo } from './sources';

export class SourceInfos {
  private readonly answers = new Map<string, Promise<SourceInfo | undefined>>();
  private waiting = new AbortController();

  constructor(private readonly background: Background) {}

  async get(source: string): Promise<SourceInfo> {
    const { signal } = this.waiting;
    setMaxListeners(0, signal);
    const answer = this.answers.get(source) ?? this.background.once((line) => line.sourceInfo(source), signal);
    this.answers.set(source, answer);
    return structuredClone((await answer) ?? {});
  }

  forget(): void {
    this.answers.clear();
  }

  /** Whoever still waits gets an empty answer. */
  giveUp(): void {
    this.waiting.abort();
    this.waiting = new AbortController();
    this.forget();
  }
}
