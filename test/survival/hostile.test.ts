import { ftruncateSync, readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import {
  attach,
  commitFrame,
  createBuffer,
  eventMask,
  memoryFile,
  Program,
  until,
  untilEqual,
  useDesktop,
  WaylandClient,
  wire,
} from '#test/harness/index';
import { createPopup, positionerFor, untilState } from '#test/windows/support';

const desktop = useDesktop();
const noMemory = 2;
const repeat = (count: number, action) => Array.from({ length: count }, (_, index) => action(index));

/** Resolves with a check that another client's window still draws and takes keys. */
async function bystander() {
  const client = await desktop.connect();
  const keyboard = client.global('wl_seat').get_keyboard();
  const window = await desktop.openToplevel(client);
  return async () => {
    await desktop.x.focus(window.id);
    window.draw(0xff00ff00);
    await untilEqual(() => desktop.x.screenPixel(window.id, 5, 5), 0x00ff00);
    await desktop.input.tap('a');
    await keyboard.next('key');
  };
}

const surfaceOf = (client) => client.global('wl_compositor').create_surface();
const nest = (client, parent, child = surfaceOf(client)) =>
  [client.global('wl_subcompositor').get_subsurface(child, parent), child][1];

function stripes(client, count: number, direction: 'rows' | 'columns') {
  const region = client.global('wl_compositor').create_region();
  for (let at = 0; at < 2 * count; at += 2)
    region.add(...(direction === 'rows' ? [0, at, 16384, 1] : [at, 0, 1, 16384]));
  return region;
}

function stretch(surface, side: number, inputRegion = null) {
  surface.client.global('wp_viewporter').get_viewport(surface).set_destination(side, side);
  surface.set_input_region(inputRegion);
  attach(surface, { width: 1, height: 1 });
  surface.commit();
}

/** Raw requests, since the scripted client's bookkeeping would be the slow part. */
function flood(client, count: number, messageFor) {
  client.write(Buffer.concat(repeat(count, messageFor)));
}

test.each([
  [
    'objects',
    (client, { id } = client.global('wl_compositor')) =>
      flood(client, 2 ** 18, (index) => wire.message(id, 1, wire.uint(id + 1 + index))),
  ],
  [
    'shared memory pools',
    (client, fd = memoryFile(1)) => repeat(2049, () => client.global('wl_shm').create_pool(fd, 1)),
  ],
  [
    'side over 16384',
    (client) =>
      client
        .global('wl_shm')
        .create_pool(memoryFile(1), 1 << 20)
        .create_buffer(0, 16385, 1, 16385 * 4, 0),
  ],
  [
    'pixels in the buffers',
    (client, pool = client.global('wl_shm').create_pool(memoryFile(2 ** 30), 2 ** 30)) =>
      repeat(5, (_, surface = surfaceOf(client)) => [
        attach(surface, pool.create_buffer(0, 16384, 16384, 65536, 0)),
        surface.commit(),
      ]),
  ],
  [
    'a window of',
    (client) =>
      desktop
        .openToplevel(client)
        .then(({ surface }) => [
          client.global('wp_viewporter').get_viewport(surface).set_destination(20000, 10),
          surface.commit(),
        ]),
  ],
  [
    'subsurfaces nested',
    (client) => repeat(65, () => 0).reduce((parent) => nest(client, parent), surfaceOf(client)),
  ],
  [
    'subsurfaces nested',
    (client) =>
      repeat(65, () => 0).reduce(
        (child, _, __, ___, parent = surfaceOf(client)) => [nest(client, parent, child), parent][1],
        surfaceOf(client),
      ),
  ],
  [
    'pixels in its windows',
    (client) =>
      repeat(3, (_, surface = surfaceOf(client)) => {
        client.global('test_manager').get_test_surface(surface);
        client.global('wp_viewporter').get_viewport(surface).set_destination(16384, 11000);
        attach(surface, { width: 1, height: 1 });
        surface.commit();
      }),
  ],
  [
    '4096 subsurfaces',
    (client, parents = repeat(2, () => surfaceOf(client))) =>
      repeat(4097, (index) => nest(client, parents[index % 2])),
  ],
  [
    'pieces where',
    (client) =>
      desktop.openToplevel(client).then(({ surface }) => {
        stretch(nest(client, surface), 1000, stripes(client, 300, 'rows'));
        stretch(surface, 1000, stripes(client, 300, 'columns'));
      }),
  ],
  [
    'pixels that its surfaces cover',
    (client) =>
      desktop.openToplevel(client).then(({ surface }) => {
        repeat(5, () => stretch(nest(client, surface), 16384));
        surface.commit();
      }),
  ],
  [
    'boxes in all its regions',
    (client, region = stripes(client, 1024, 'rows')) =>
      repeat(1024, () => surfaceOf(client).set_input_region(region)),
  ],
  [
    'steps of work',
    (client, region = stripes(client, 8192, 'columns')) =>
      repeat(257, (index) => region.subtract(0, 2 * index, 16384, 1)),
  ],
  [
    '1024 popups',
    (client, shell = client.global('xdg_wm_base'), positioner = positionerFor(client)) =>
      repeat(1025, () => shell.get_xdg_surface(surfaceOf(client)).get_popup(null, positioner)),
  ],
  [
    'devices for selections',
    (client) =>
      repeat(65, () => client.global('wl_data_device_manager').get_data_device(client.global('wl_seat'))),
  ],
  [
    'bytes of types',
    (client, manager = client.global('zwp_primary_selection_device_manager_v1')) => {
      const device = manager.get_device(client.global('wl_seat'));
      const source = manager.create_source();
      repeat(8, (index) => source.offer(String(index).repeat(4000)));
      repeat(200, () => device.set_selection(source, 0));
    },
  ],
  [
    'popups nested',
    (client) =>
      desktop
        .openToplevel(client)
        .then((window) => repeat(65, () => 0).reduce((parent) => createPopup(parent), window)),
  ],
  [
    'windows',
    (client) => repeat(1025, () => client.global('test_manager').get_test_surface(surfaceOf(client))),
  ],
  [
    'a region of',
    (client, region = client.global('wl_compositor').create_region()) =>
      repeat(400, (index) =>
        index % 2 ? region.add(index * 2, 0, 1, 1000) : region.subtract(0, index * 2, 1000, 1),
      ) && repeat(400, (index) => region.subtract(0, index * 2 + 1, 1000, 1)),
  ],
  [
    'commits wait',
    (client) =>
      desktop
        .openToplevel(client)
        .then(({ surface }, fifo = client.global('wp_fifo_manager_v1').get_fifo(surface)) =>
          repeat(400, () => [fifo.set_barrier(), fifo.wait_barrier(), surface.commit()]),
        ),
  ],
])('past the limit on %s, only that client gets an error', async (limit, exceed) => {
  const isUnharmed = await bystander();
  const client = await desktop.connect();
  await exceed(client);
  expect(await client.protocolError()).toMatchObject({
    interface: 'wl_display',
    code: noMemory,
    message: expect.stringContaining(limit),
  });
  await isUnharmed();
  const peak = /VmHWM:\s+(\d+) kB/.exec(
    readFileSync(`/proc/${desktop.daemon.program.pid}/status`, 'utf8'),
  )[1];
  expect(peak / 1024).toBeLessThan(process.env.SANITIZE ? Infinity : 512);
});

test('a client that never reads is dropped once its events pass the limit', async () => {
  const isUnharmed = await bystander();
  const client = await desktop.connect();
  const firstId = client.display.sync().id + 1;
  client.pause();
  flood(client, 20_000, (index) => wire.message(1, 1, wire.uint(firstId + index)));
  await until(() => desktop.daemon.stderr.includes('too many events are unread'));
  client.close();
  await isUnharmed();
});

test('half a message, and a flood of damage, hold nobody up', async () => {
  const isUnharmed = await bystander();
  (await desktop.connect()).write(wire.message(1, 0, wire.uint(3)).subarray(0, 9));
  const { client, surface } = await desktop.openToplevel(await desktop.connect());
  const damage = (index) => wire.message(surface.id, 2, ...[index % 199, index % 149, 1, 1].map(wire.uint));
  flood(client, 200_000, (index) => (index % 1000 === 999 ? wire.message(surface.id, 6) : damage(index)));
  await isUnharmed();
  await commitFrame(surface);
});

test('a pool that is truncated while X reads it harms neither X nor another client', async () => {
  const { x, daemon } = desktop;
  const isUnharmed = await bystander();
  // X may refuse any request about such a pool, from the one that attaches it onwards.
  const { majorOpcode } = await x.call('QueryExtension', 'MIT-SHM');
  daemon.expectComplaint(new RegExp(`X error in renderer: .* from request ${majorOpcode}\\.`));
  for (let round = 0; round < 20; round++) {
    const client = await desktop.connect();
    const { surface } = await desktop.openToplevel(client);
    const [buffer] = repeat(2, () => createBuffer(client, { width: 900, height: 700 }));
    client.toleratesErrors = true;
    // A grab keeps X from looking at the pool until it has shrunk.
    if (round % 5 === 0) await x.call('GrabServer').then(() => x.sync());
    attach(surface, buffer);
    surface.commit();
    // Before the commit is checked, while it is drawn, or while the buffer is kept for later.
    for (let trip = 0; trip < round % 4; trip++) await client.roundtrip();
    client.flush();
    ftruncateSync(buffer.fd, 0);
    await x.call('UngrabServer');
    await Promise.race([buffer.next('release'), client.disconnected()]).catch(() => {});
    client.close();
  }
  await isUnharmed();
});

const limitDescriptors = (count) =>
  new Program(['prlimit', `--pid=${desktop.daemon.program.pid}`, `--nofile=${count}:`]).output();

test('a crowd of new clients leaves descriptors for those that are connected', async () => {
  const daemon = await desktop.startDaemon();
  const isUnharmed = await bystander();
  await limitDescriptors(readdirSync(`/proc/${daemon.program.pid}/fd`).length + 100);
  const crowd = repeat(120, () => new WaylandClient(daemon.socketPath));
  await crowd.at(-1).disconnected();
  await until(() => daemon.stderr.includes('refused a client: out of descriptors'));
  await isUnharmed();
  for (const client of crowd) client.close();
  await until(() => desktop.connect().catch(() => null));
});

test('with no descriptor left, new clients are refused until some are free', async () => {
  const daemon = await desktop.startDaemon();
  const connected = await desktop.connect();
  const open = new Set(readdirSync(`/proc/${daemon.program.pid}/fd`).map(Number));
  await limitDescriptors(repeat(open.size + 1, (fd) => fd).find((fd) => !open.has(fd)));
  await new WaylandClient(daemon.socketPath).disconnected();
  await until(() => daemon.stderr.includes('refused a client: out of descriptors'));
  await connected.roundtrip();
  await limitDescriptors(1024);
  await desktop.connect();
});

test('malformed properties and client messages are survived', async () => {
  const { x } = desktop;
  const daemon = await desktop.startDaemon();
  await desktop.setWindowManager('none');
  const window = await desktop.openToplevel(await desktop.connect());
  await untilState(window, 'activated');
  const onWindow = [
    '_NET_WM_STATE',
    'WM_STATE',
    '_GTK_EDGE_CONSTRAINTS',
    'XdndProxy',
    'XdndTypeList',
    'XdndActionList',
  ];
  const onRoot = [
    '_NET_SUPPORTED',
    '_NET_SUPPORTING_WM_CHECK',
    '_NET_WORKAREA',
    '_NET_CURRENT_DESKTOP',
    'RESOURCE_MANAGER',
    'XIM_SERVERS',
  ];
  const messages = [
    'WM_PROTOCOLS',
    '_NET_WM_FRAME_DRAWN',
    '_NET_WM_FRAME_TIMINGS',
    'XdndEnter',
    'XdndPosition',
    'XdndDrop',
    'XdndLeave',
    'XdndStatus',
    'XdndFinished',
  ];
  const word = fc.oneof(
    fc.nat(2 ** 32 - 1),
    fc.constantFrom(
      0,
      1,
      5 << 24,
      (5 << 24) | 1,
      window.id,
      x.root,
      '_NET_WM_SYNC_REQUEST',
      '_NET_WM_PING',
      '_NET_WM_STATE_FULLSCREEN',
    ),
  );
  const value = fc.oneof(
    fc.array(word, { maxLength: 9 }),
    fc.uint8Array({ maxLength: 21 }).map((bytes) => Buffer.from(bytes)),
  );
  const type = fc.constantFrom('ATOM', 'CARDINAL', 'STRING', 'WINDOW');
  const action = fc.oneof(
    fc
      .tuple(fc.constantFrom(...onWindow), type, value)
      .map((args) => () => x.setProperty(window.id, ...args)),
    fc.tuple(fc.constantFrom(...onRoot), type, value).map((args) => () => x.setProperty(x.root, ...args)),
    fc
      .tuple(fc.constantFrom(...messages), fc.array(word, { minLength: 5, maxLength: 5 }))
      .map((args) => () => x.sendMessage(window.id, ...args)),
  );
  // With a redirection in place, the daemon believes in a window manager and reads what that has written.
  await x.call('ChangeWindowAttributes', x.root, { eventMask: eventMask.SubstructureRedirect });
  for (const act of fc.sample(action, { seed: 8, numRuns: 600 }))
    await act().then(() => window.client.roundtrip());
  await x.call('ChangeWindowAttributes', x.root, { eventMask: 0 });
  for (const name of onRoot) await x.call('DeleteProperty', x.root, await x.atom(name));
  await commitFrame(window.surface);
  expect(daemon.stderr).toBe('');
});

test("a new window shows nothing of another client's pixels, and only the focused client gets keys", async () => {
  const spy = await desktop.connect();
  const keyboard = spy.global('wl_seat').get_keyboard();
  const secret = await desktop.openToplevel(await desktop.connect(), { paint: 0xffabcdef });
  const ownKeys = secret.client.global('wl_seat').get_keyboard();
  await ownKeys.next('enter');
  await desktop.input.tap('s');
  await ownKeys.next('key');
  secret.destroy();
  await untilEqual(() => desktop.x.isViewable(secret.id), false);
  // It damages nothing, in the hope of being shown what X's memory held before.
  const surface = surfaceOf(spy);
  const testSurface = spy.global('test_manager').get_test_surface(surface);
  surface.attach(createBuffer(spy, { width: 200, height: 150 }), 0, 0);
  surface.commit();
  const { data } = await desktop.x.image((await testSurface.next('mapped')).xid);
  expect([data.some(Boolean), keyboard.all('key')]).toEqual([false, []]);
});
