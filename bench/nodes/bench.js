// Nodes for the benchmark alone: the bare source that is the yardstick, a sink that counts, and a route that reports.
const { randomUUID } = require('node:crypto');
const v8 = require('node:v8');
const vm = require('node:vm');
const { messageId } = require('../../dist/nodes/common/message-id');

v8.setFlagsFromString('--expose-gc');
const collectGarbage = vm.runInNewContext('gc');

module.exports = (RED) => {
  let messages = 0;
  /** From the start of the flows to the first message at the sink. */
  let startingAt, firstAfter, firstLength;
  RED.events.on('flows:starting', () => ([startingAt, firstAfter] = [performance.now(), undefined]));

  // Sends `count` messages in all, and a further one for each that comes back, with 100 on their way at once.
  RED.nodes.registerType('bench-feeder', function (config) {
    RED.nodes.createNode(this, config);
    let left = config.count;
    const next = () => left-- > 0 && this.send({ payload: { ...config.payload, eventID: `urn:uuid:${randomUUID()}` } });
    setImmediate(() => Array.from({ length: 100 }, next));
    this.on('input', next);
  });

  RED.nodes.registerType('bench-bare', function (config) {
    RED.nodes.createNode(this, config);
    const epcs = Array.from({ length: 1000 }, (_, i) => `3074257BF7194E40${String(i).padStart(8, '0')}`);
    const burst = () => {
      const time = Date.now();
      for (let i = 0; i < config.batch; i++) {
        const rssiRaw = -450 - (i % 300);
        const msg = {
          payload: {
            epc: epcs[i],
            reader: 'Bench',
            source: 'Source_0',
            antenna: i % 4,
            time,
            rssi: rssiRaw / 10,
            rssiRaw,
          },
        };
        if (config.ownIds) msg._msgid = messageId();
        this.send(msg);
      }
      next = setImmediate(burst);
    };
    let next = setImmediate(burst);
    this.on('close', () => clearImmediate(next));
  });

  RED.nodes.registerType('bench-sink', function (config) {
    RED.nodes.createNode(this, config);
    this.on('input', (msg, send, done) => {
      messages++;
      if (firstAfter === undefined) firstLength = msg.payload?.length;
      firstAfter ??= performance.now() - startingAt;
      done();
    });
  });

  RED.httpAdmin.get('/bench', (request, response) => {
    const totals = { reads: 0, reconnects: 0, droppedRecords: 0 };
    RED.nodes.eachNode(({ id }) => {
      const stats = RED.nodes.getNode(id)?.reader?.stats;
      for (const name in stats && totals) totals[name] += stats[name];
    });
    if (request.query.gc) [1, 2].forEach(() => collectGarbage());
    const { user, system } = process.cpuUsage();
    const memory = {
      heap: process.memoryUsage().heapUsed,
      rss: process.memoryUsage.rss(),
      peakRss: process.resourceUsage().maxRSS * 1024,
    };
    response.json({
      ...totals,
      ...memory,
      messages,
      firstAfter,
      firstLength,
      time: performance.now(),
      cpu: (user + system) / 1000,
    });
  });
};
