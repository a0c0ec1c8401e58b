// Takes a client's commands one at a time, with the faults that are planned for them.
import { CaenError } from '../errors';
import { decodeRequest, encodeRefusal, type Request } from '../protocol/codec';
import type { Frame } from '../protocol/frames';
import type { Fault, Faults } from './faults';
import type { Habits } from './models';
import { Refusal, refuse } from './refusal';

export interface CommandHost {
  faults: Faults;
  habits: Habits;
  streaming: boolean;
  /** Gives the reply, or throws the refusal. */
  carryOut(id: number, request: Request): Buffer;
  abort(): void;
  /** A stall is over. */
  resume(): void;
  send(bytes: Buffer): void;
  dropLink(): void;
}

const MAX_WAITING = 100;

function refusalOf({ command = 0, id }: Frame, error: unknown): Buffer {
  const code = error instanceof CaenError ? 'INVALID_PARAMETER' : 'UNKNOWN_ERROR';
  return encodeRefusal(command, id, (error instanceof Refusal ? error : new Refusal(code)).result);
}

export class Commands {
  private readonly waiting: (Frame | 'abort')[] = [];
  private timer?: NodeJS.Timeout;
  private losesNext = false;

  constructor(private readonly host: CommandHost) {}

  get busy(): boolean {
    return this.timer !== undefined;
  }

  receive(items: Iterable<Frame | 'abort'>): void {
    for (const item of items) {
      const deaf = this.busy && this.host.streaming && item !== 'abort';
      if (!deaf && this.waiting.length < MAX_WAITING) this.waiting.push(item);
    }
    this.work();
  }

  clear(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.waiting.length = 0;
  }

  private work(): void {
    const { host } = this;
    for (let item; !this.busy && (item = this.waiting.shift());) {
      if (item === 'abort') {
        this.losesNext = host.habits.harmedByAbort && !host.streaming;
        host.abort();
      } else if (this.losesNext) this.losesNext = false;
      else if (!host.streaming) this.take(item);
    }
  }

  private take(frame: Frame): void {
    let request: Request | undefined;
    try {
      request = decodeRequest(frame) ?? refuse('INVALID_COMMAND');
    } catch (error) {
      return this.host.send(refusalOf(frame, error));
    }
    const fault = this.host.faults.take(request);
    if (fault.ignore) return;
    if (fault.delay) this.after(fault.delay, () => this.answer(frame, request, fault));
    else this.answer(frame, request, fault);
  }

  private after(ms: number, step: () => void): void {
    this.timer = setTimeout(() => {
      this.timer = undefined;
      step();
      this.work();
    }, ms);
  }

  private answer(frame: Frame, request: Request, fault: Fault): void {
    const { host } = this;
    let reply;
    try {
      reply = fault.result ? encodeRefusal(frame.command!, frame.id, fault.result) : host.carryOut(frame.id, request);
    } catch (error) {
      reply = refusalOf(frame, error);
    }
    host.send(fault.reply?.(reply) ?? reply);
    if (fault.close) host.dropLink();
    else if (fault.stall) this.after(fault.stall, () => host.resume());
  }
}
