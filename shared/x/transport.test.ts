import fc from 'fast-check';
import { onCleanUp } from '#test/harness/lifetime';
import { startXvfb } from '#test/lab/x-server';
import { XConnection } from './connection';
import { dial } from './dial';
import { parseDisplayName } from './display-name';
import { XTransport } from './transport';
import { XidPool } from './xid-pool';

test.each([
  [':0', { host: null, number: 0, screen: 0 }],
  ['unix:3.1', { host: null, number: 3, screen: 1 }],
  ['tcp/:2', { host: 'localhost', number: 2, screen: 0 }],
  ['[::1]:10.0', { host: '::1', number: 10, screen: 0 }],
])('the display name %s', (name, parts) => {
  expect(parseDisplayName(name)).toEqual(parts);
});

test('a released id is the last to be used again, and a live one never is', () => {
  const pool = new XidPool(0x100, 0b11, 0);
  pool.allocate();
  pool.release(pool.allocate());
  expect([pool.allocate(), pool.allocate()]).toEqual([0x103, 0x102]);
  expect(() => pool.allocate()).toThrow(/out of X resource ids/);
});

test.each([0, 2 ** 16 - 2, 2 ** 32 - 2])(
  'answers and events keep their order however split, after %i requests',
  (start) => {
    const packet = (code, detail, sequence, moreWords = 0) => {
      const bytes = Buffer.alloc(32 + moreWords * 4, 0xee);
      bytes.set([code, detail, 0, 0, moreWords, 0, 0, 0]);
      bytes.writeUInt16LE((start + sequence) % 0x10000, 2);
      return bytes;
    };
    const stream = Buffer.concat([
      packet(1, 0, 1, 9),
      packet(35, 131, 1, 2),
      packet(0, 2, 2),
      packet(0, 3, 3),
      packet(0x9c, 0, 3),
    ]);
    const property = fc.property(fc.uniqueArray(fc.nat(stream.length)), (cuts) => {
      const log = [];
      const actor = {
        config: {},
        service: 'input',
        log: { warn: (line) => log.push(line.replace(/ from.*/, '')) },
        turn: (work) => work(),
        receiveWaiting() {},
        beforeFlush() {},
        flushSoon() {},
      };
      let feed;
      const transport = new XTransport(actor, {
        mostRequestBytes: 64,
        socket: { once() {} },
        listen: (listener) => (feed = listener),
      });
      Object.assign(transport, { lastSent: start, lastHandled: start, lastAsked: start });
      transport.askThen(Buffer.of(1, 0, 1, 0), (reply) => log.push(reply.length));
      transport.send(Buffer.of(2, 0, 1, 0));
      transport.askThen(Buffer.of(3, 0, 1, 0), (reply) => log.push(reply));
      transport.onGenericEvent(131, (bytes, at) => log.push(bytes[at + 39]));
      transport.onRawEvent(28, () => log.push('event'));
      [...cuts.sort((a, b) => a - b), stream.length].reduce((from, end) => {
        feed(Buffer.concat([stream.subarray(from, end), Buffer.alloc(40)]), end - from);
        return end;
      }, 0);
      expect(log).toEqual([68, 0xee, 'X error in input: Bad param value', null, 'event']);
    });
    fc.assert(property, { seed: 11 });
  },
);

test('BadWindow is excused only for a window that has gone', async () => {
  const warnings = [];
  const log = { warn: (line) => warnings.push(/0x.*/.exec(line)[0]) };
  const actor = { config: {}, log, turn: (work) => work(), receiveWaiting() {}, beforeFlush: () => () => {} };
  const line = await dial((await startXvfb()).display);
  onCleanUp(() => line.socket.destroy());
  const x = new XConnection({ ...actor, flushSoon: () => queueMicrotask(() => x.flush()) }, line);
  const [gone, pixmap] = [x.createHiddenWindow(), x.ids.allocate()];
  x.destroyWindow(gone);
  x.sendCore('CreatePixmap', pixmap, x.root, 1, 1, 1);
  for (const id of [gone, 0, pixmap]) x.mapWindow(id);
  await x.sync();
  await x.sync();
  expect(warnings).toEqual(['0x0', `0x${pixmap.toString(16)}`]);
});
