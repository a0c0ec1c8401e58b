#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { messageOf } from '../errors';
import { baudRate, check, checkOptional, hostName, integer } from '../input';
import { MODEL_NAMES } from './models';
import { SIMULATOR_DEFAULTS as defaults, simulatorInputs as inputs } from './options';
import { serveSerial, serveTcp } from './ports';
import { Simulator } from './simulator';

const USAGE = `A CAEN RFID reader in software.

caen-simulator [options]
  --host ADDRESS   where to listen (127.0.0.1)
  --port NUMBER    TCP port; 0 takes a free one (1000)
  --serial PATH    use this serial device, not TCP
  --baud NUMBER    its baud rate (115200)
  --model NAME     ${MODEL_NAMES.join(', ')} (${defaults.model})
  --tags NUMBER    tags in the field (${defaults.tags})
  --recording FILE play these reads in place of the tags, from the first inventory
  --rate NUMBER    reads a second in a continuous inventory (${defaults.rate})
  --seed NUMBER    the same seed gives the same tags (${defaults.seed})
  --shape NAME     how a stream begins and ends: sdk or manual (${defaults.shape})
  --no-channels    refuse notification channels, as newer models do`;

const ADVICE: Record<string, string> = {
  EACCES: ' A port below 1024 needs privileges: try --port 10000.',
  EADDRINUSE: ' Choose another with --port.',
};

function fail(error: unknown): never {
  console.error(`caen-simulator: ${messageOf(error)}${ADVICE[(error as { code?: string }).code ?? ''] ?? ''}`);
  process.exit(1);
}

async function main(): Promise<void> {
  const text = { type: 'string' } as const;
  const flag = { type: 'boolean' } as const;
  const { values } = parseArgs({
    options: {
      host: text,
      port: text,
      serial: text,
      baud: text,
      model: text,
      tags: text,
      recording: text,
      rate: text,
      seed: text,
      shape: text,
      'no-channels': flag,
      help: flag,
    },
  });
  if (values.help) return console.log(USAGE);
  const simulator = new Simulator({
    model: checkOptional('--model', inputs.model, values.model),
    tags: checkOptional('--tags', inputs.tags, values.tags),
    recording: values.recording,
    rate: checkOptional('--rate', inputs.rate, values.rate),
    seed: checkOptional('--seed', inputs.seed, values.seed),
    shape: checkOptional('--shape', inputs.shape, values.shape),
    channels: values['no-channels'] ? false : undefined,
  });
  simulator
    .on('problem', fail)
    .on('played', ({ reads, changes }) => console.log(`Played ${reads} reads and ${changes} input changes`));
  if (values.serial) {
    await serveSerial(simulator, values.serial, check('--baud', baudRate, values.baud ?? 115200), fail);
    return console.log(`Simulated reader on ${values.serial}`);
  }
  const host = check('--host', hostName, values.host ?? '127.0.0.1');
  const { port } = await serveTcp(simulator, check('--port', integer(0, 65535), values.port ?? 1000), host);
  console.log(`Simulated reader on ${host}:${port}`);
}

main().catch(fail);
