// The load, in its own process: readers that answer from prepared bytes, so that they are never the bottleneck.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { built } from './built.mjs';

const { encodeAvps, resultAvp } = built('protocol/frames');
const { recordAvps } = built('protocol/records');
const { commandOfCode } = built('protocol/commands');
const { encodeReply } = built('protocol/codec');
const { seeded } = built('simulator/random');

/** `rate` 0 sends as fast as the client takes it. After `dropAfter` reads a connection is closed. With `ownTags`, no two readers share a tag. */
const { readers = 1, tags = 1000, rate = 0, delay = 0, dropAfter = Infinity, ownTags } = JSON.parse(process.argv[2]);
const TICK_MS = 10;
const BATCH = 800;
const END = encodeAvps([resultAvp(0)]);
const VALUES = { model: 'LOAD', serial: '1', release: '1', milliwatts: 500, value: 0, yes: true, tags: [] };

const random = seeded(1);
const records = Array.from({ length: tags }, (_, i) => {
  const id = `3074257BF7194E40${i.toString(16).padStart(8, '0')}`;
  return encodeAvps(
    recordAvps({ id, source: 'Source_0', readPoint: `Ant${i % 4}`, rssiRaw: -450 - Math.floor(random() * 300) }, 1),
  );
});
const SIZE = records[0].length;
// Each round has every tag once, in a new order.
const shuffled = () =>
  records
    .map((record) => [random(), record])
    .sort(([a], [b]) => a - b)
    .map(([, record]) => record);
const all = Buffer.concat(Array.from({ length: Math.ceil(200_000 / tags) }, shuffled).flat());

let sent = 0;
let paused = false;
const pumps = new Set();
const replies = new Map();

function replyTo(request) {
  const code = request.readUInt16BE(16);
  const name = commandOfCode(code);
  if (!replies.has(code))
    replies.set(
      code,
      name === 'InventoryTag'
        ? encodeReply(name, 0, VALUES, true).subarray(0, -END.length)
        : encodeReply(name, 0, VALUES),
    );
  const reply = Buffer.from(replies.get(code));
  request.copy(reply, 2, 2, 4);
  return [name, reply];
}

const EPC_AT = records[0].indexOf(Buffer.from('3074257B', 'hex'));

function asReadBy(reader, bytes) {
  if (!ownTags) return bytes;
  const copy = Buffer.from(bytes);
  for (let at = EPC_AT + 8; at < copy.length; at += SIZE) copy[at] = reader;
  return copy;
}

function serve(reader, socket) {
  let [at, here, credit, last] = [0, 0, 0, 0];
  function pump() {
    const now = performance.now();
    credit = rate ? credit + ((now - last) * rate) / 1000 : Infinity;
    last = now;
    while (pumps.has(pump) && !paused && credit >= 1 && !socket.writableNeedDrain) {
      const count = Math.min(Math.floor(credit), BATCH, (all.length - at) / SIZE, dropAfter - here);
      socket.write(asReadBy(reader, all.subarray(at, at + count * SIZE)));
      at = (at + count * SIZE) % all.length;
      [sent, here, credit] = [sent + count, here + count, credit - count];
      if (here === dropAfter && pumps.delete(pump)) socket.end();
    }
  }
  function answer(request) {
    if (request[0] === 0xab) return pumps.delete(pump) && socket.write(END);
    const [name, reply] = replyTo(request);
    socket.write(reply);
    last = performance.now();
    if (name === 'InventoryTag') pumps.add(pump);
  }
  socket.on('data', delay ? (request) => setTimeout(answer, delay, request) : answer);
  socket
    .on('drain', pump)
    .on('error', () => undefined)
    .on('close', () => pumps.delete(pump));
}

setInterval(() => pumps.forEach((pump) => pump()), TICK_MS);
const servers = Array.from({ length: readers }, (_, reader) =>
  createServer({ noDelay: true }, (socket) => serve(reader, socket)).listen(0, '127.0.0.1'),
);
await Promise.all(servers.map((server) => once(server, 'listening')));
process.send(servers.map((server) => server.address().port));
process.on('message', (pause) => ((paused = pause), process.send(sent)));
process.on('disconnect', () => process.exit());
