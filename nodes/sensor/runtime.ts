import type { Measurement, Progress } from '../../src/reader/sensors/result';
import { defineReaderNode } from '../common/node';
import { dropStaleTag, isDeparture, nameTag, shortEpc, tagOf } from '../common/tag';
import { settings } from './settings';

const definition = { type: 'caen-sensor', settings, credentials: ['password'], ignores: isDeparture, changes: true };

export = defineReaderNode(definition, ({ RED, reader, readerNode, status, signal, settingsFor }) => {
  function valueOf({ temperature, humidity, sensorCode }: Measurement): string {
    const parts = [
      typeof temperature === 'number' && `${temperature.toFixed(1)} °C`,
      typeof humidity === 'number' && `${Math.round(humidity)}%`,
    ].filter(Boolean);
    if (parts.length > 0) return parts.join(', ');
    return sensorCode === undefined ? RED._('status.noValue') : RED._('status.code', { code: sensorCode });
  }

  function showResult(result: Measurement): void {
    const { operation, epc, samples, flags } = result;
    const text = RED._(`status.${operation}`, {
      epc: shortEpc(epc),
      value: valueOf(result),
      count: samples?.length ?? 0,
    });
    const isDoubtful = flags.length > 0 && (operation === 'measure' || operation === 'download');
    status.show(isDoubtful ? RED._('status.doubtful', { text }) : text, isDoubtful ? 'grey' : 'green');
  }

  function showProgress({ share, waiting }: Progress, operation: string): void {
    const percent = Math.floor(share * 100);
    const texts =
      operation === 'download'
        ? [RED._('status.downloading', { percent }), RED._('status.waitingAt', { percent })]
        : [RED._('status.working'), RED._('status.waiting')];
    status.show(texts[Number(waiting)], 'blue');
  }

  return async (msg, send, password) => {
    dropStaleTag(msg);
    const values = settingsFor(msg);
    const { model, operation, interval, patience, allowIrreversible } = values;
    const tag = tagOf(values, msg, password, signal);
    const onProgress = (progress: Progress) => showProgress(progress, operation);
    // An operation that a deploy stops may have to put a tag's memory back, so the link must outlast it.
    const result = await readerNode.holdFor(
      reader.sensor({ ...tag, model, operation, interval, patience, allowIrreversible, onProgress }),
    );
    showResult(result);
    msg.payload = result;
    nameTag(msg, result, tag);
    send(msg);
  };
});
