// Holds an inventory's settings against what the reader says of its source, at each connect.
import { Feed } from '../common/feeds';
import { antennaWarning } from '../common/warnings';
import type { Context, Settings } from './pipeline';

export class SourceWatch {
  readonly feed: Feed;
  private settings?: Settings;
  private warnedOfSession = false;
  private readonly checkAntennas: ReturnType<typeof antennaWarning>;

  constructor(private readonly context: Context) {
    const { node, reader } = context;
    this.feed = new Feed(node, reader);
    this.checkAntennas = antennaWarning(node);
    const ask = () => void this.ask();
    reader.on('ready', ask).on('configured', ask);
    context.onClose(() => {
      reader.off('ready', ask).off('configured', ask);
      this.feed.close();
    });
  }

  /** For the settings of each run. */
  watch(settings: Settings): void {
    const key = (each?: Settings) => JSON.stringify([each?.source, each?.antennas]);
    const isNew = key(settings) !== key(this.settings);
    this.settings = settings;
    if (isNew) void this.ask();
  }

  private async ask(): Promise<void> {
    const { settings, feed } = this;
    const { node, reader, signal } = this.context;
    if (!settings || (settings.mode === 'once' && !settings.antennas && settings.output !== 'presence')) return;
    const { antennas, session, dwellTime = 0 } = await reader.sourceInfo(settings.source);
    if (signal.aborted || settings.source !== this.settings?.source) return;
    Object.assign(feed, { source: settings.source, antennas, turnMs: dwellTime * (antennas?.length ?? 1) });
    this.checkAntennas(settings.antennas ?? [], [feed]);
    if (!session || settings.output !== 'presence' || this.warnedOfSession) return;
    this.warnedOfSession = true;
    node.warn(
      `${reader.name}: ${settings.source} is in session S${session}, in which a tag falls silent after it is read. ` +
        'Tags will seem to leave and arrive again. Set Session to S0 in the reader, under More settings.',
    );
  }
}
