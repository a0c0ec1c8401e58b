import { compile } from './template';

/** A topic's template is over the payload. Elsewhere in Node-RED it is over the message, so `payload.epc` works too. */
export function topicOf(topic: string | undefined): ((payload: object) => string) | undefined {
  if (topic === undefined) return;
  const render = compile(topic);
  return topic.includes('payload.') ? (payload) => render({ ...payload, payload }) : render;
}
