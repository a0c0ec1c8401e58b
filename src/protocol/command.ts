// What a row of the command table is, and the types that follow from one.
import type { Field, Parameter } from './field';

type Merged<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
export type ValuesOf<Fields extends readonly Field[]> = Merged<ReturnType<Fields[number]['read']>>;
export type ArgsOf<Fields extends readonly Field[]> = Merged<NonNullable<Fields[number]['args']>>;

export interface Command<
  Request extends readonly Field[] = readonly Field[],
  Reply extends readonly Field[] = readonly Field[],
> {
  code: number;
  request: Request;
  reply: Reply;
  parameters: Parameter[];
  /** It changes nothing, so it may be sent again. */
  repeatable?: boolean;
  /** It cannot be undone, can cut the reader off, or can make it transmit unlawfully. */
  irreversible?: boolean | ((values: never) => boolean);
  /** CAEN's manual marks it obsolete. Older readers still use it. */
  obsolete?: boolean;
  /** It runs an inventory, which can take a reader far longer than any other command. */
  slow?: boolean;
  /** Its result is whether a tag answered, so result 202 is no failure. */
  presence?: boolean;
  /** Its `id` is the EPC to write, into whichever tag answers. */
  writesAnyTag?: boolean;
  oldNames?: string[];
}

type Row<Request extends readonly Field[], Reply> = Omit<
  Command,
  'code' | 'request' | 'reply' | 'parameters' | 'irreversible'
> & {
  request?: Request;
  reply?: Reply;
  irreversible?: boolean | ((values: ValuesOf<Request>) => boolean);
};

export function command<const Request extends readonly Field[] = [], const Reply extends readonly Field[] = []>(
  code: number,
  row: Row<Request, Reply> = {},
): Command<Request, Reply> {
  const request = row.request ?? ([] as unknown as Request);
  const reply = row.reply ?? ([] as unknown as Reply);
  return { ...row, code, request, reply, parameters: request.flatMap((field) => field.parameters) };
}
