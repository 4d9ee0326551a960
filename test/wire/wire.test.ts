import { signatures } from '#protocols/table';
import { attach, commitFrame, memoryFile, untilEqual, useDesktop, wire } from '#test/harness/index';

const desktop = useDesktop({ windowManager: 'none' });
const { message, string, uint } = wire;
const [invalidObject, invalidMethod, noMemory] = [0, 1, 2];

/** A client with one of each object that the bad requests need, and its next free id. */
async function prepared() {
  const client = await desktop.connect();
  const compositor = client.bind('wl_compositor', 1);
  const shm = client.global('wl_shm');
  const surface = compositor.create_surface();
  const source = client.global('wl_data_device_manager').create_data_source();
  await client.roundtrip();
  const nameOf = (name) => client.globals.find((global) => global.interface === name).name;
  const bind = (name, interfaceName, version) =>
    message(2, 0, uint(name), string(interfaceName), uint(version), uint(source.id + 1));
  return { client, compositor, shm, surface, source, free: source.id + 1, nameOf, bind };
}

test.each([
  ['an unknown object', () => message(900, 0), invalidObject, /invalid object 900/],
  [
    'an unknown opcode',
    ({ surface }) => message(surface.id, 99),
    invalidMethod,
    /invalid method 99, object wl_surface@/,
  ],
  [
    'a request newer than its object',
    ({ surface }) => message(surface.id, 8, uint(2)),
    invalidMethod,
    /since 1 < 3/,
  ],
  [
    'a size below the header',
    ({ surface }) => Buffer.concat([uint(surface.id), uint((4 << 16) | 6)]),
    invalidMethod,
    /message size 4/,
  ],
  [
    'a size of no whole words',
    ({ surface }) => Buffer.concat([uint(surface.id), uint((10 << 16) | 6)]),
    invalidMethod,
    /message size 10/,
  ],
  [
    'an overlong message',
    ({ source }) => message(source.id, 0, string('x'.repeat(5000))),
    invalidMethod,
    /message size/,
  ],
  [
    'too few arguments',
    ({ surface }) => message(surface.id, 2, uint(0), uint(0)),
    invalidMethod,
    /damage: width is missing/,
  ],
  [
    'a string past the end',
    ({ source }) => message(source.id, 0, uint(0xfffffffe), uint(0)),
    invalidMethod,
    /longer than the message/,
  ],
  [
    'a string without NUL',
    ({ source }) => message(source.id, 0, uint(4), Buffer.from('text')),
    invalidMethod,
    /does not end in NUL/,
  ],
  ['a null string', ({ source }) => message(source.id, 0, uint(0)), invalidMethod, /mime_type is null/],
  [
    'an unknown argument',
    ({ surface }) => message(surface.id, 1, uint(900), uint(0), uint(0)),
    invalidMethod,
    /unknown object 900/,
  ],
  [
    'an argument of another interface',
    ({ surface, shm }) => message(surface.id, 1, uint(shm.id), uint(0), uint(0)),
    invalidMethod,
    /not a wl_buffer/,
  ],
  ['a new id of 0', ({ compositor }) => message(compositor.id, 0, uint(0)), invalidMethod, /not a free id/],
  [
    'a new id in use',
    ({ compositor, shm }) => message(compositor.id, 0, uint(shm.id)),
    invalidMethod,
    /not a free id/,
  ],
  [
    'a new id that skips',
    ({ compositor }) => message(compositor.id, 0, uint(5000)),
    invalidMethod,
    /not a free id/,
  ],
  [
    "a new id in the server's range",
    ({ compositor }) => message(compositor.id, 0, uint(0xff000000)),
    invalidMethod,
    /not a free id/,
  ],
  [
    'a descriptor that never comes',
    ({ shm, free }) => message(shm.id, 0, uint(free), uint(4096)),
    invalidMethod,
    /descriptor is missing/,
  ],
])('%s is an error on the display', async (_, bytesFor, code, reason) => {
  const parts = await prepared();
  parts.client.write(bytesFor(parts));
  expect(await parts.client.protocolError()).toMatchObject({
    interface: 'wl_display',
    code,
    message: expect.stringMatching(reason),
  });
  await parts.client.disconnected();
});

test.each([
  ['an unknown global', ({ bind }) => bind(900, 'wl_shm', 1), /invalid global/],
  ['another interface', ({ bind, nameOf }) => bind(nameOf('wl_shm'), 'wl_seat', 1), /invalid interface/],
  ['version 0', ({ bind, nameOf }) => bind(nameOf('wl_shm'), 'wl_shm', 0), /invalid version/],
  [
    'too new a version',
    ({ bind, nameOf }) => bind(nameOf('wl_compositor'), 'wl_compositor', 7),
    /invalid version/,
  ],
])('binding %s is an error on the registry', async (_, bytesFor, reason) => {
  const parts = await prepared();
  parts.client.write(bytesFor(parts));
  expect(await parts.client.protocolError()).toMatchObject({
    interface: 'wl_registry',
    code: invalidObject,
    message: expect.stringMatching(reason),
  });
});

test('an error is logged with its client, and costs no other client anything', async () => {
  const bystander = await desktop.openToplevel(await desktop.connect());
  const { client, surface } = await prepared();
  client.write(message(surface.id, 99), [memoryFile(1)]);
  await client.protocolError();
  await desktop.daemon.program.until(() =>
    desktop.daemon.stderr.includes(`(pid ${process.pid}): wl_display@1, code 1: invalid method 99`),
  );
  bystander.draw(0xff00ff00);
  await untilEqual(() => desktop.x.screenPixel(bystander.id, 5, 5), 0x00ff00);
});

test('descriptors that no request claims are limited', async () => {
  const { client, surface } = await prepared();
  const fds = Array(28).fill(memoryFile(1));
  for (let count = 0; count < 10; count++) {
    client.write(message(surface.id, 6), fds);
    client.flush();
  }
  expect(await client.protocolError()).toMatchObject({ code: noMemory });
});

test('every version of every global binds, and gets no newer event', async () => {
  const client = await desktop.connect();
  for (const global of client.globals) {
    expect(global.version).toBeLessThanOrEqual(
      signatures.find(({ name }) => name === global.interface).version,
    );
    for (let version = 1; version <= global.version; version++) client.bind(global, version);
  }
  await client.roundtrip();
  expect(client.connected).toBe(true);
});

test('test_manager is hidden unless asked for', async () => {
  await desktop.startDaemon({ testProtocol: false });
  expect((await desktop.connect()).globals.map((global) => global.interface)).not.toContain('test_manager');
});

test("a sync is answered after all that earlier requests cause in any actor, and before later ones'", async () => {
  const client = await desktop.connect();
  const rounds = Array.from({ length: 200 }, () => [
    client.bind('wl_seat'),
    client.bind('wl_output'),
    client.display.sync(),
  ]);
  await rounds.at(-1)[2].next('done');
  const place = (object, name) =>
    client.log.findIndex((event) => event.object === object && event.name === name);
  let previous = -1;
  for (const [seat, output, callback] of rounds) {
    const answers = [place(seat, 'capabilities'), place(output, 'done')];
    expect(Math.min(...answers)).toBeGreaterThan(previous);
    previous = place(callback, 'done');
    expect(Math.max(...answers)).toBeLessThan(previous);
  }
});

test('an event for a destroyed object never reaches the one that has its id now', async () => {
  const client = await desktop.connect();
  const window = await desktop.openToplevel(client);
  for (let round = 0; round < 30; round++) {
    const buffer = attach(window.surface, { width: 200, height: 150, paint: round });
    window.surface.commit();
    client.flush();
    buffer.destroy();
    await client.roundtrip();
    // A region has no events, so the harness would reject a stray release.
    const heir = client.global('wl_compositor').create_region();
    await commitFrame(window.surface);
    expect(heir.events).toEqual([]);
  }
});

test('a client that stops reading gets every event when it resumes, in order', async () => {
  const client = await desktop.connect();
  client.pause();
  const outputs = Array.from({ length: 5000 }, () => client.bind('wl_output'));
  await client.drained();
  await (await desktop.connect()).roundtrip();
  client.resume();
  await client.roundtrip();
  expect(client.log.filter(({ name }) => name === 'scale').map(({ object }) => object.id)).toEqual(
    outputs.map(({ id }) => id),
  );
});

test('a client that then falls silent still hears that the id of a destroyed object is free', async () => {
  const client = await desktop.connect();
  const region = client.global('wl_compositor').create_region();
  await client.roundtrip();
  region.destroy();
  client.display.forget();
  await untilEqual(() => client.display.all('delete_id').some(({ id }) => id === region.id), true);
});
