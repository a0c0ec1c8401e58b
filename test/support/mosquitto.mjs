// Debian's mosquitto on 127.0.0.1, which can be stopped and started again on the same port with the same data.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { freePort, scratchFolder } from './scratch.mjs';

export async function mosquitto() {
  const [folder, port] = [scratchFolder(), await freePort()];
  const file = join(folder, 'mosquitto.conf');
  const lines = [
    `listener ${port} 127.0.0.1`,
    'allow_anonymous true',
    `user ${userInfo().username}`,
    'persistence true',
    `persistence_location ${folder}/`,
    'set_tcp_nodelay true',
  ];
  writeFileSync(file, `${lines.join('\n')}\n`);
  const broker = { port };
  broker.start = async () => {
    // Debian puts it in a folder that only root has on the PATH.
    const env = { PATH: [process.env.PATH, '/usr/sbin'].join(delimiter) };
    const child = spawn('mosquitto', ['-c', file], { env });
    await once(child, 'spawn');
    const exited = once(child, 'exit');
    broker.stop = (signal) => (child.kill(signal), exited);
    let log = '';
    child.stderr.on('data', (chunk) => (log += chunk));
    await vi.waitFor(() => {
      if (!log.includes('running')) throw new Error(`mosquitto has not started:\n${log}`);
    }, 20_000);
  };
  onTestFinished(() => broker.stop?.('SIGKILL'));
  await broker.start();
  return broker;
}
