// Tells a node that sums reads up, into a pass or a count, when any reader behind it is not listening.
import { now } from '../../src/time';
import type { Feed, Hearing } from './feeds';
import type { Senders } from './senders';

export interface OutageEvents {
  /** A reader has not listened since then. */
  began(since: number): void;
  /** The readers listen: for the first time, after a stop, or after an outage. */
  listening(): void;
}

interface Question {
  from: number;
  askedAt: number;
  answer: (listened: boolean) => void;
}

export class Outages {
  /** Whether one lasts. */
  isOn = false;
  private readonly states = new WeakMap<Feed, Hearing>();
  private questions: Question[] = [];

  constructor(
    private readonly senders: Senders,
    private readonly events: OutageEvents,
  ) {}

  /** To be called several times a second. */
  look(): void {
    const { senders, states } = this;
    // An inventory that a deploy replaces is deaf until its successor listens.
    const silent = senders.refresh().filter((feed) => states.get(feed) !== 'stopped');
    let [starting, started] = [false, false];
    for (const feed of senders.feeds) {
      const state = feed.look(this.questions.length > 0);
      if (state === 'deaf') silent.push(feed);
      starting ||= state === 'starting';
      started ||= state === 'listening' && states.get(feed) !== state;
      states.set(feed, state);
    }
    // It is not known which of the candidates sends here, so only the loss of them all is an outage.
    if (senders.candidates.filter((feed) => feed.look() !== 'deaf').length === 0) silent.push(...senders.candidates);
    const isDown = silent.length > 0 || senders.readers.some(({ state }) => state !== 'connected');
    if (isDown) this.begin(Math.min(now(), ...silent.map((feed) => feed.silentSince)));
    const wasOn = this.isOn;
    this.isOn = isDown || (wasOn && starting);
    if (!this.isOn && (wasOn || started)) this.events.listening();
    this.answer();
  }

  /** An outage lasts from then until the readers are found to listen. */
  begin(since: number): void {
    if (this.isOn) return;
    this.isOn = true;
    this.events.began(since);
  }

  /**
   * Calls back, in order, with whether the readers are alive now and any of them has listened since `from`.
   * That takes a moment where they are silent. Readers in another Node-RED are taken to be alive.
   */
  confirm(from: number, answer: (listened: boolean) => void): void {
    this.questions.push({ from, askedAt: now(), answer });
  }

  /** For a node that has not looked for a while: what happened meanwhile is of no interest. */
  forget(): void {
    this.senders.refresh();
    this.isOn = false;
  }

  /** Answers all that wait with no. */
  giveUp(): void {
    for (const { answer } of this.questions.splice(0)) answer(false);
  }

  private answer(): void {
    if (this.isOn) return this.giveUp();
    const { feeds } = this.senders;
    const isOpen = (feed: Feed, askedAt: number) => this.states.get(feed) !== 'stopped' && feed.heardAt < askedAt;
    while (this.questions[0] && !feeds.some((feed) => isOpen(feed, this.questions[0]!.askedAt))) {
      const { from, answer } = this.questions.shift()!;
      answer(feeds.length === 0 || feeds.some(({ heardAt }) => heardAt >= from));
    }
  }
}
