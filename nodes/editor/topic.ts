import { t, textOf } from './dom';

/** A name in a topic's template that its messages never have would silently give nothing. */
export function topicFault(topic: unknown, fields: string[]): string | undefined {
  const names = textOf(topic).includes('{{#') ? [] : [...textOf(topic).matchAll(/{{[{&]?\s*(?:payload\.)?(\w+)/g)];
  const unknown = names.find(([, name]) => !fields.includes(name!))?.[1];
  return unknown && t('invalid.topic', { name: unknown, known: fields.slice(0, 4).join(', ') });
}
