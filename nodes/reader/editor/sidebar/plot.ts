// The last half minute of one signal, with the threshold as a line across it.
import { SIGNAL_SECONDS, type Signal } from '../../api';
import { shareOf } from './parts';

function svg(tag: string, attributes: Record<string, string>, ...children: Element[]): Element {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const yOf = (rssi: number) => (1 - shareOf(rssi)).toFixed(3);

export function createPlot() {
  const [bars, line] = [svg('path', { class: 'caen-plot-bars' }), svg('path', { class: 'caen-plot-line' })];
  const viewBox = `0 0 ${SIGNAL_SECONDS} 1`;
  const element = svg('svg', { class: 'caen-plot', viewBox, preserveAspectRatio: 'none' }, bars, line);
  function show(plot: Signal['plot'] = [], threshold: number): void {
    bars.setAttribute('d', plot.map((rssi, x) => (rssi === null ? '' : `M${x} 1V${yOf(rssi)}h1V1z`)).join(''));
    line.setAttribute('d', `M0 ${yOf(threshold)}H${SIGNAL_SECONDS}`);
  }
  return { element, show };
}
