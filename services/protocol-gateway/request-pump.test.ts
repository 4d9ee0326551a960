import { closeSync, fstatSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { signatures } from '#protocols/table';
import { fdCountOf, requestOf, wordCountOf } from '#shared/messages/gateway';
import { system } from '#shared/native/system';
import { WordReader, WordWriter } from '#shared/wire/words';
import { temporaryDirectory, wire } from '#test/harness/index';
import { EventQueue } from './event-queue';
import { Incoming } from './incoming';
import { interfaceNamed } from './interfaces';
import { Handles, ObjectTable } from './object-table';
import { Registry } from './registry';
import { RequestPump } from './request-pump';
import { Router } from './router';
import { WireError } from './wire-error';

const requestsByNumber = new Map(
  signatures.flatMap(({ requests }) => requests.map((request) => [request.number, request])),
);
const ids = { shm: 2, surface: 3, toplevel: 4, viewport: 5, offer: 6 };
const interfaces = {
  shm: 'wl_shm',
  surface: 'wl_surface',
  toplevel: 'xdg_toplevel',
  viewport: 'wp_viewport',
  offer: 'wl_data_offer',
};

/** A pump on a real socket. `routed` collects what each service would be handed. */
function connect(directory, decodes = true) {
  const path = join(directory, 'socket');
  const listener = system.listen(path, 0o600);
  const client = system.connect(path);
  const server = system.accept(listener);
  closeSync(listener);
  rmSync(path);
  const routed = { surface: [], selection: [] };
  const router = new Router({
    descriptors: { assign() {} },
    foresee() {},
    post(receiver, _kind, _cause, write) {
      const record = new WordWriter();
      write(record);
      if (decodes) routed[receiver].push(...decode(record));
      else new WordReader(record).ints().forEach((fd) => closeSync(fd));
    },
  });
  const incoming = new Incoming();
  const objects = new ObjectTable(new Handles(), {
    setLive() {},
    hasEnded: () => false,
    noteCompositor() {},
  });
  const slot = { pid: 0, inFlight: 0, drainedOrAwait: () => true, countRoundTrip() {} };
  const parts = {
    clientId: 1,
    awaited: new Set(),
    needs: () => true,
    slot,
    incoming,
    objects,
    router,
    registry: new Registry(),
    tracer: null,
    nextSerial: () => 1,
  };
  const pump = new RequestPump({ ...parts, events: new EventQueue(objects, null) });
  for (const [name, id] of Object.entries(ids)) objects.add(id, interfaceNamed(interfaces[name]), 3, 0);
  const deliver = (bytes, fds = []) => {
    expect(system.send(client, bytes, 0, bytes.length, fds)).toBe(bytes.length);
    incoming.receiveFrom(server);
    return pump.run();
  };
  const close = () => {
    closeSync(client);
    closeSync(server);
    incoming.close();
  };
  return { routed, deliver, close, objects };
}

/** Names each descriptor by its inode, which survives passing. */
function identify(fd) {
  const { ino } = fstatSync(fd);
  closeSync(fd);
  return ino;
}

function decode(record) {
  const reader = new WordReader(record);
  const fds = reader.ints();
  const calls = [];
  while (reader.at < record.length) {
    const header = reader.int();
    const end = reader.at + wordCountOf(header);
    const { name, args } = requestsByNumber.get(requestOf(header));
    const own = fds.splice(0, fdCountOf(header));
    reader.int();
    const readers = {
      int: () => reader.int(),
      uint: () => reader.uint(),
      fixed: () => reader.fixed(),
      string: () => reader.nullableString(),
      fd: () => identify(own.shift()),
      new_id: () => [reader.int(), reader.int(), reader.int(), reader.int()][1],
      object: () => reader.int(),
    };
    calls.push([name, ...args.map(({ type }) => readers[type]())]);
    expect(reader.at).toBe(end);
  }
  return calls;
}

const int = fc.integer();
const text = fc.string({ unit: 'grapheme', maxLength: 30 }).filter((value) => !value.includes('\0'));
const request = fc.oneof(
  fc.tuple(fc.constant('damage'), int, int, int, int),
  fc.tuple(fc.constant('commit')),
  fc.tuple(fc.constant('set_title'), text),
  fc.tuple(fc.constant('set_source'), ...Array(4).fill(int.map((value) => value / 256))),
  fc.tuple(fc.constant('accept'), fc.nat(2 ** 32 - 1), fc.option(text)),
  fc.tuple(fc.constant('create_pool'), fc.constant('new'), fc.constant('fd'), int),
  fc.tuple(fc.constant('receive'), text, fc.constant('fd')),
);
const targets = {
  damage: 'surface',
  commit: 'surface',
  set_title: 'toplevel',
  set_source: 'viewport',
  accept: 'offer',
  create_pool: 'shm',
  receive: 'offer',
};

function encode(requests) {
  const fds = [];
  const expected = { surface: [], selection: [] };
  let lastId = ids.offer;
  const messages = requests.map(([name, ...values]) => {
    const signature = interfaceNamed(interfaces[targets[name]]);
    const opcode = signature.requests.findIndex((known) => known.name === name);
    const call = [name];
    const parts = signature.requests[opcode].args.flatMap(({ type }, index) => {
      if (type === 'fd') {
        fds.push(system.createMemoryFile('test'));
        call.push(fstatSync(fds.at(-1)).ino);
        return [];
      }
      const value = type === 'new_id' ? ++lastId : values[index];
      call.push(value);
      return type === 'string' ? wire.string(value) : wire.uint(type === 'fixed' ? value * 256 : value);
    });
    expected[signature.owner].push(call);
    return wire.message(ids[targets[name]], opcode, ...parts);
  });
  return { bytes: Buffer.concat(messages), fds, expected };
}

test('requests come out the same however their bytes and descriptors are split, early or late', () => {
  const directory = temporaryDirectory();
  const splits = fc.array(fc.record({ bytes: fc.integer({ min: 1, max: 40 }), fds: fc.nat(2) }), {
    maxLength: 60,
  });
  fc.assert(
    fc.property(fc.array(request, { minLength: 1, maxLength: 20 }), splits, (requests, chunks) => {
      const { bytes, fds, expected } = encode(requests);
      const { routed, deliver, close } = connect(directory);
      const unsent = [...fds];
      let at = 0;
      for (const chunk of chunks) {
        const end = Math.min(at + chunk.bytes, bytes.length - 1);
        if (end > at) deliver(bytes.subarray(at, end), unsent.splice(0, chunk.fds));
        at = end;
      }
      expect(deliver(bytes.subarray(at), unsent)).toBe('bytes');
      expect(routed).toEqual(expected);
      close();
      fds.forEach((fd) => closeSync(fd));
    }),
    { seed: 3, numRuns: 300 },
  );
});

test('corrupted requests are either valid or a wire error, never anything else', () => {
  const directory = temporaryDirectory();
  const damage = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(12), fc.nat(255))), {
    minLength: 1,
    maxLength: 4,
  });
  let errors = 0;
  fc.assert(
    fc.property(fc.array(request, { minLength: 1, maxLength: 6 }), damage, (requests, changes) => {
      const { bytes, fds } = encode(requests);
      for (const [place, value] of changes) bytes[place % bytes.length] = value;
      const { deliver, close } = connect(directory, false);
      try {
        deliver(bytes, fds);
      } catch (error) {
        expect(error).toBeInstanceOf(WireError);
        errors++;
      }
      close();
      fds.forEach((fd) => closeSync(fd));
    }),
    { seed: 4, numRuns: 1000 },
  );
  expect(errors).toBeGreaterThan(300);
});

test('dma-buf parameters that a client never destroys are forgotten, and count towards no limit', () => {
  const { deliver, close, objects } = connect(temporaryDirectory(), false);
  const [dmabuf, buffer, first] = [7, 8, 9];
  objects.add(dmabuf, interfaceNamed('zwp_linux_dmabuf_v1'), 3, 0);
  objects.remove(objects.add(buffer, interfaceNamed('wl_buffer'), 1, 0));
  const message = (id, opcode, ...words) => [id, ((2 + words.length) << 18) | opcode, ...words];
  const send = (words) => deliver(Buffer.from(Uint32Array.from(words).buffer));
  const spend = (id) => [
    ...message(dmabuf, 1, id),
    ...message(id, 3, buffer, 1, 1, 0, 0),
    ...message(buffer, 0),
  ];
  for (let id = first; id < 270_000; id += 50)
    send(Array.from({ length: 50 }, (_, index) => spend(id + index)).flat());
  expect(objects.all().length).toBeLessThan(300);

  send([...message(first, 0), ...message(dmabuf, 1, first)]);
  expect(objects.get(first).signature.name).toBe('zwp_linux_buffer_params_v1');
  expect(() => send(message(first + 1, 3, buffer, 1, 1, 0, 0))).toThrow(/already made a buffer/);
  close();
});
