// The button that records, and the note that says how far it is and where the file lies.
import { messageOf } from '../../../../src/errors';
import { el, t } from '../../../editor/dom';
import { saveFile } from '../../../editor/save-file';
import type { Recorded } from '../../api';
import { readerPath, request } from '../request';
import { setText, span, tool } from './parts';

export class Recording {
  readonly button = tool('circle', t('sidebar.record.start'), () => void (this.on ? this.stop() : this.ask('start')));
  readonly element = el('div', { class: 'caen-note caen-control caen-recording', hidden: '' });
  on = false;
  private readonly text = span('caen-grow');
  private readonly fileTools: HTMLElement[];
  private readonly close = tool('times', t('sidebar.close'), () => (this.element.hidden = true));
  private reader = '';
  private recorded: Partial<Recorded> = {};
  /** Requests go one after the other, so that an old answer never follows a newer one. */
  private turn = Promise.resolve();

  constructor() {
    const copy: HTMLElement = tool('clipboard', t('sidebar.record.copy'), () =>
      RED.clipboard.copyText(this.recorded.file!, $(copy), `${NAMESPACE}:sidebar.record.copied`),
    );
    this.fileTools = [copy, tool('download', t('sidebar.record.download'), () => void this.download())];
    this.button.disabled = true;
    this.element.append(this.text, ...this.fileTools, this.close);
  }

  setReader(id: string): void {
    void this.stop();
    this.reader = id;
  }

  async keep(): Promise<void> {
    if (this.on) await this.ask('continue');
  }

  async stop(): Promise<void> {
    if (this.on) await this.ask('stop');
  }

  private get fileName(): string {
    return this.recorded.file?.split(/[\\/]/).at(-1) ?? '';
  }

  private ask(action: 'start' | 'continue' | 'stop'): Promise<void> {
    const path = `${readerPath(this.reader)}/record`;
    return (this.turn = this.turn.then(async () => {
      if (action === 'start') this.recorded = {};
      else if (!this.on) return;
      const failed = (error: unknown) => ({ ended: 'failed' as const, error: messageOf(error) });
      this.show(await request<Partial<Recorded>>(path, { action }).catch(failed));
    }));
  }

  private show(news: Partial<Recorded>): void {
    const { file, reads = 0, changes = 0, duration = 0, ended, error } = Object.assign(this.recorded, news);
    this.on = !ended;
    const counts = [
      `${Math.round(duration / 1000)} s`,
      t('sidebar.record.reads', { count: reads }),
      ...(changes > 0 ? [t('sidebar.record.changes', { count: changes })] : []),
    ].join(', ');
    const sentences = ended
      ? [
          ended !== 'stopped' && t(`sidebar.record.${ended}`, { error }),
          file && t('sidebar.record.saved', { counts, file: this.fileName }),
        ]
      : [t('sidebar.record.running', { counts }), reads === 0 && duration > 2000 && t('sidebar.record.nothing')];
    setText(this.text, sentences.filter(Boolean).join(' '));
    this.text.title = file ?? '';
    this.element.hidden = false;
    this.element.classList.toggle('caen-danger', ended === 'failed');
    for (const each of this.fileTools) each.hidden = this.on || !file;
    this.close.hidden = this.on;
    this.button.classList.toggle('caen-on', this.on);
    this.button.title = this.button.ariaLabel = t(this.on ? 'sidebar.record.stop' : 'sidebar.record.start');
  }

  private async download(): Promise<void> {
    const name = this.fileName;
    await request<{ text: string }>(`recordings/${name}`, {}).then(
      ({ text }) => saveFile(name, text, 'application/jsonl'),
      (error: unknown) => setText(this.text, messageOf(error)),
    );
  }
}
