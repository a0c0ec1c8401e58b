/** What a sensor tag is told of its surroundings. */
export interface ClimateOptions {
  /** In °C: the value around which it drifts. */
  temperature?: number;
  /** In %. */
  humidity?: number;
  /** How far the temperature strays either way, in °C. With 0 every value stays as it is given. */
  drift?: number;
}

/** Two slow waves, as of a compressor and a door. It depends on the time alone, so a log agrees with a measurement. */
export class Climate {
  temperature: number;
  humidity: number;
  drift: number;
  private readonly phase: number;

  /** `tid` keeps two tags from drifting in step. */
  constructor({ temperature = 4, humidity = 60, drift = 1.5 }: ClimateOptions, tid: string) {
    [this.temperature, this.humidity, this.drift] = [temperature, humidity, drift];
    this.phase = parseInt(tid.slice(-4), 16);
  }

  temperatureAt(time: number): number {
    return this.temperature + this.wave(time);
  }

  humidityAt(time: number): number {
    return Math.min(100, Math.max(0, this.humidity - 3 * this.wave(time)));
  }

  private wave(time: number): number {
    return this.drift * (0.75 * Math.sin(time / 60_000 + this.phase) + 0.25 * Math.sin(time / 11_000 + 2 * this.phase));
  }
}
