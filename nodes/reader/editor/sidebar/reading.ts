// The buttons that make the reader read: one round, or a survey that lasts while the sidebar keeps asking for it.
import { messageOf } from '../../../../src/errors';
import { SOURCES } from '../../../../src/protocol/names';
import { button, el, icon, option, t } from '../../../editor/dom';
import { RequestFailure } from '../../../editor/request';
import { readerPath, request } from '../request';

export class Reading {
  readonly source = el('select', {}, ...SOURCES.map((name) => option(name)));
  readonly scan = button('wifi', t('sidebar.scan'), () => void this.runScan());
  readonly survey = button('play', '', () => (this.on ? this.stop() : this.start()));
  on = false;
  fault = '';
  private reader = '';
  private scanning = false;

  constructor() {
    this.switch(false);
    this.show();
  }

  setReader(id: string): void {
    this.stop();
    this.reader = id;
  }

  /** `streaming` is undefined where the reader cannot be asked. */
  show(streaming?: boolean): void {
    this.scan.disabled = streaming !== false || this.scanning;
    this.scan.title = t(streaming ? 'sidebar.streaming' : 'sidebar.scanHint');
    this.survey.disabled = streaming === undefined && !this.on;
    this.survey.title = t(streaming && !this.on ? 'sidebar.streaming' : 'sidebar.startHint');
  }

  /** It goes on through a deploy, during which the reader is not there for a moment. */
  async keep(): Promise<void> {
    if (!this.on) return;
    try {
      const { refusal = '' } = await this.ask<{ refusal?: string }>('survey', { on: true });
      this.fault = refusal;
    } catch (error) {
      if (error instanceof RequestFailure) return;
      this.fault = messageOf(error);
      this.switch(false);
    }
  }

  stop(): void {
    // If this is lost, the runtime stops by itself a few seconds later.
    if (this.on) this.ask('survey', { on: false }).catch(() => undefined);
    this.fault = '';
    this.switch(false);
  }

  private start(): void {
    this.switch(true);
    void this.keep();
  }

  private switch(on: boolean): void {
    this.on = on;
    this.survey.classList.toggle('caen-on', on);
    this.survey.replaceChildren(icon(on ? 'stop' : 'play'), ` ${t(on ? 'sidebar.stop' : 'sidebar.start')}`);
  }

  private ask<T>(route: string, body = {}): Promise<T> {
    return request<T>(`${readerPath(this.reader)}/${route}`, { ...body, source: this.source.value });
  }

  private async runScan(): Promise<void> {
    this.scan.disabled = this.scanning = true;
    this.fault = await this.ask<{ reads: number }>('scan').then(
      ({ reads }) => (reads ? '' : t('sidebar.noTags', { source: this.source.value })),
      messageOf,
    );
    this.scanning = false;
  }
}
