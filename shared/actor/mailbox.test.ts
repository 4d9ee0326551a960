import { once } from 'node:events';
import { closeSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { packageRoot } from '#shared/native/load-addon';
import { WordWriter } from '#shared/wire/words';
import { allocateNetwork, Mailbox } from './mailbox';
import { Ring } from './ring';
import type { WakerParts } from './waker';

const echoScript = join(packageRoot(), 'dist', 'echo.fixture.js');

beforeAll(() =>
  buildSync({
    entryPoints: [join(__dirname, 'echo.fixture.ts')],
    bundle: true,
    platform: 'node',
    outfile: echoScript,
  }),
);
afterAll(() => rmSync(echoScript));

/** Its first word names the echo that it goes to, and the rest depend on its place. */
const recordOf = (index, length) =>
  Int32Array.from({ length: length + 1 }, (_, at) => (at ? index * 7919 + at : index % 2));

test.each([4, 64, 4096])(
  'records of any size cross rings of %i words to two threads and back, whole and in order',
  async (ringWords) => {
    const names = ['even', 'odd'];
    const network = allocateNetwork(['main', ...names], ringWords);
    const workers = names.map(
      (name) => new Worker(echoScript, { workerData: { network, name }, trackUnmanagedFds: false }),
    );
    const mailbox = new Mailbox(network, 'main');
    let onRecord = (_words) => {};
    const watcher = mailbox.listen(() => {
      mailbox.receive(({ source, at, end }) => onRecord(source.words.slice(at, end)));
      mailbox.flush();
    });

    // Flushing without reading fills the rings in both directions, which must not deadlock.
    const plan = fc.array(
      fc.record({
        length: fc.oneof(fc.nat(5), fc.nat(ringWords * 3)),
        flush: fc.boolean(),
        pause: fc.boolean(),
      }),
      { minLength: 1, maxLength: 40 },
    );
    try {
      await fc.assert(
        fc.asyncProperty(plan, async (steps) => {
          const sent = steps.map(({ length }, index) => recordOf(index, length));
          const received = [];
          const done = new Promise(
            (resolve) => (onRecord = (words) => received.push(words) === sent.length && resolve(null)),
          );
          for (const [index, { flush, pause }] of steps.entries()) {
            mailbox.post(names[index % 2], (record) => record.append(sent[index], 0, sent[index].length));
            if (flush) mailbox.flush();
            if (pause) await new Promise(setImmediate);
          }
          mailbox.flush();
          await done;
          const from = (records, echo) =>
            Buffer.concat(
              records
                .filter((words) => words[0] === echo)
                .map((words) => Buffer.from(Int32Array.of(words.length, ...words).buffer)),
            );
          for (const echo of [0, 1]) expect(from(received, echo).equals(from(sent, echo))).toBe(true);
        }),
        { seed: 2, numRuns: 40 },
      );
      expect(mailbox.backlog).toBe(0);
    } finally {
      watcher.close();
      await Promise.all(workers.map((worker) => (worker.postMessage('end'), once(worker, 'exit'))));
      for (const { eventFd } of Object.values(network.wakers)) closeSync(eventFd);
    }
  },
);

test('a thread that wakes late gets the records of all senders in the order of their posting', () => {
  const senders = ['first', 'second', 'third'];
  const network = allocateNetwork([...senders, 'late'], 256);
  const [late, ...mailboxes] = ['late', ...senders].map((name) => new Mailbox(network, name));
  // The sequence wraps on the way.
  new Int32Array(network.sequence)[0] = 0x7fffffff - 100;
  fc.assert(
    fc.property(fc.array(fc.nat(2), { maxLength: 40 }), (turns) => {
      for (const [index, sender] of turns.entries()) {
        mailboxes[sender].post('late', (record) => record.int(index));
        mailboxes[sender].flush();
      }
      const received = [];
      late.receive((record) => received.push(record.int()));
      expect(received).toEqual([...turns.keys()]);
    }),
    { seed: 3 },
  );
  for (const { eventFd } of Object.values(network.wakers)) closeSync(eventFd);
});

describe('foreseeing a record', () => {
  const second = 1000;
  let network, sender, receiver;
  beforeEach(() => {
    network = allocateNetwork(['sender', 'receiver'], 256);
    [sender, receiver] = ['sender', 'receiver'].map((name) => new Mailbox(network, name, [], 2));
  });
  afterEach(() => Object.values<WakerParts>(network.wakers).forEach(({ eventFd }) => closeSync(eventFd)));

  /** Resolves with what the receiver finds when it next wakes. */
  const nextTurn = () =>
    new Promise((resolve) => {
      const watcher = receiver.listen(() => {
        const received = [];
        receiver.receive((record) => received.push(record.int()));
        watcher.close();
        resolve(received);
      });
    });

  test('wakes its receiver, which sleeps again if it is late, and still gets it', async () => {
    sender.foresee('receiver', second);
    expect(await nextTurn()).toEqual([]);
    sender.post('receiver', (record) => record.int(7));
    sender.flush();
    expect(await nextTurn()).toEqual([7]);
  });

  test('wakes nobody during an animation, but does after a rest', async () => {
    sender.foresee('receiver', second);
    sender.flush();
    await nextTurn();
    for (let frame = 1; frame <= 60; frame++) sender.foresee('receiver', second + (frame * second) / 60);
    expect(receiver.pending).toBe(false);
    sender.foresee('receiver', 3 * second);
    expect(receiver.pending).toBe(true);
  });

  test('wakes nobody on a single core', () => {
    new Mailbox(network, 'sender', [], 1).foresee('receiver', second);
    expect(receiver.pending).toBe(false);
  });
});

test('a ring goes on when its counters wrap', () => {
  const memory = Ring.allocate(8);
  const header = new Int32Array(memory, 0, 32);
  header[0] = header[16] = 0x7ffffffd;
  const ring = new Ring(memory);
  const [outbox, inbox] = [new WordWriter(), new WordWriter()];
  const values = Array.from({ length: 20 }, (_, index) => index + 1);
  for (const value of values) outbox.int(value);
  while (outbox.length > 0) {
    ring.push(outbox);
    expect(ring.takeProducerWaits()).toBe(outbox.length > 0);
    expect(ring.pull(inbox)).toBeLessThanOrEqual(8);
  }
  expect([...inbox.words.subarray(0, inbox.length)]).toEqual(values);
});
