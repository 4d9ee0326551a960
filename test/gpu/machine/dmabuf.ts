import { readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import {
  attach,
  commitFrame,
  memoryFile,
  openTestSurface,
  untilEqual,
  type Desktop,
} from '#test/harness/index';
import { barsIn, barsOf, represent, yuvPlanes } from '../support';
import { addPlane, allocate, createDmabuf, fourcc, implicit, linear, occupy, withinFenceLife } from './drm';

export const xTiled = 0x0100000000000001n;
const gradient = (x, y) => 0xff000000 + x * 0x10000 + y * 0x100;

export async function openSurface(desktop: Desktop, width = 64) {
  const opened = await openTestSurface(await desktop.connect(), { width, height: 16, paint: 0 });
  const show = async (buffer) => {
    attach(opened.surface, buffer);
    await commitFrame(opened.surface);
    return buffer;
  };
  return { ...opened, show, pixel: (x = 1, y = 1) => desktop.x.pixel(opened.id, x, y) };
}

/** Waits for a feedback's next `done`, and returns its tranches, with pairs such as `XR24 0`. */
export async function tranchesOf(feedback) {
  await feedback.next('done');
  const { fd, size } = feedback.last('format_table');
  const table = Buffer.alloc(size);
  readSync(fd, table, 0, size, 0);
  const pairAt = (at) => pairOf(table.toString('latin1', at, at + 4), table.readBigUInt64LE(at + 8));
  const tranches = [];
  for (const { name, args } of feedback.events.slice(
    feedback.events.findLastIndex(({ name }) => name === 'format_table'),
  )) {
    if (name === 'tranche_flags') tranches.push({ flags: args.flags, pairs: [] });
    for (let at = 0; name === 'tranche_formats' && at < args.indices.length; at += 2)
      tranches.at(-1).pairs.push(pairAt(args.indices.readUInt16LE(at) * 16));
  }
  return tranches;
}

export const pairOf = (format: string, modifier: bigint) => `${format} ${modifier.toString(16)}`;

export function testDmabufProtocol(desktop: Desktop) {
  test('feedback prefers what X reads itself, and offers LINEAR and the converted formats after that', async () => {
    const client = await desktop.connect();
    const dmabuf = client.bind('zwp_linux_dmabuf_v1', 5);
    const surface = client.global('wl_compositor').create_surface();
    const nodes = ['card0', 'renderD128'].map((name) => statSync(`/dev/dri/${name}`).rdev);
    for (const feedback of [dmabuf.get_default_feedback(), dmabuf.get_surface_feedback(surface)]) {
      const others = ['XR24', 'AB24', 'XB24', 'NV12', 'P010'].map((name) => pairOf(name, linear));
      expect(await tranchesOf(feedback)).toEqual([
        { flags: 0, pairs: [pairOf('AR24', implicit), pairOf('XR24', implicit)] },
        { flags: 0, pairs: expect.arrayContaining(others) },
      ]);
      expect(feedback.events.map(({ name }) => name).join(' ')).toMatch(
        /^format_table main_device (tranche_target_device tranche_flags tranche_formats tranche_done ){2}done$/,
      );
      expect(nodes).toContain(Number(feedback.last('main_device').device.readBigUInt64LE()));
      expect(feedback.last('tranche_target_device')).toEqual(feedback.last('main_device'));
    }
    expect(dmabuf.events).toEqual([]);
  });

  test('a modifier that is not listed is tried, as Chromium needs', async () => {
    const { client, show, pixel } = await openSurface(desktop);
    await show(createDmabuf(client, 0xff123456, { modifier: xTiled }));
    expect(await pixel()).toBe(0xff123456);
  });

  test('wl_drm names the render node, and makes buffers of descriptors but not of GEM names', async () => {
    const { client, show, pixel } = await openSurface(desktop);
    const drm = client.bind('wl_drm', 2);
    drm.authenticate(1);
    await drm.next('authenticated');
    expect([drm.last('device'), drm.last('capabilities')]).toEqual([
      { name: '/dev/dri/renderD128' },
      { value: 1 },
    ]);
    expect(drm.all('format')).toContainEqual({ format: fourcc('NV12') });
    await show(
      drm.create_prime_buffer(allocate(Buffer.alloc(4096, 0x55)), 64, 16, fourcc('XR24'), 0, 256, 0, 0, 0, 0),
    );
    expect(await pixel()).toBe(0xff555555);
    // White, in two planes of one buffer.
    const planes = allocate(Buffer.concat([Buffer.alloc(4096, 235), Buffer.alloc(2048, 128)]));
    await show(drm.create_prime_buffer(planes, 64, 16, fourcc('NV12'), 0, 256, 4096, 256, 0, 0));
    expect(await pixel()).toBe(0xffffffff);
    drm.create_buffer(1, 64, 16, 256, fourcc('XR24'));
    expect(await client.protocolError()).toMatchObject({
      interface: 'wl_drm',
      code: drm.enums.error.invalid_name,
    });
  });

  test('version 3 gets the formats and modifiers as events', async () => {
    const client = await desktop.connect();
    const dmabuf = client.bind('zwp_linux_dmabuf_v1', 3);
    await client.roundtrip();
    expect(dmabuf.all('format')).toContainEqual({ format: fourcc('XR24') });
    expect(dmabuf.all('modifier')).toContainEqual({
      format: fourcc('XR24'),
      modifier_hi: 0xffffff,
      modifier_lo: 0xffffffff,
    });
  });

  const create = (params, width = 64, height = 16, format = 'XR24') =>
    params.create(width, height, fourcc(format), 0);
  test.each([
    ['already_used', [{}], (params) => [create(params), create(params)]],
    ['already_used', [{}], (params, fd) => [create(params), addPlane(params, fd)]],
    ['plane_idx', [{ index: 4 }], () => {}],
    ['plane_set', [{}, {}], () => {}],
    ['incomplete', [], create],
    ['incomplete', [{ index: 1 }], create],
    ['incomplete', [{}, { index: 1 }], create],
    ['invalid_format', [{}], (params) => create(params, 64, 16, 'NONE')],
    ['invalid_format', [{}, { index: 1, modifier: linear }], () => {}],
    ['invalid_dimensions', [{}], (params) => create(params, 0)],
    ['out_of_bounds', [{}], (params) => create(params, 64, 17)],
    ['out_of_bounds', [{}], (params) => create(params, 65)],
    ['out_of_bounds', [{ offset: 0xffffffff }], create],
  ])('the error %s (%#)', async (name, planes, provoke) => {
    const client = await desktop.connect();
    const params = client.global('zwp_linux_dmabuf_v1').create_params();
    const fd = allocate(Buffer.alloc(4096));
    for (const plane of planes) addPlane(params, fd, plane);
    provoke(params, fd);
    expect(await client.protocolError()).toMatchObject({
      interface: 'zwp_linux_buffer_params_v1',
      code: params.enums.error[name],
    });
  });
}

export function testDmabufPixels(desktop: Desktop) {
  test.each([
    ['ARGB', 0x80402010, {}, 0x80402010],
    ['XRGB', 0x00402010, { format: 'XR24' }, 0xff402010],
    ['ABGR', 0x80102040, { format: 'AB24' }, 0x80402010],
    ['XBGR', (x, y) => y * 0x100 + x, { format: 'XB24' }, gradient(5, 3)],
    ['an explicit modifier', gradient, { modifier: linear }, gradient(5, 3)],
    ['y-invert', gradient, { flags: 1 }, gradient(5, 12)],
  ])('a dma-buf with %s', async (_, paint, options, expected) => {
    const { client, show, pixel } = await openSurface(desktop);
    await show(createDmabuf(client, paint, options));
    expect(await pixel(5, 3)).toBe(expected);
  });

  test('a y-inverted dma-buf that is also turned blends over shared memory', async () => {
    const { client, surface, show, pixel } = await openSurface(desktop);
    const child = client.global('wl_compositor').create_surface();
    client.global('wl_subcompositor').get_subsurface(child, surface);
    child.set_buffer_transform(1);
    // Upright, the rows are the other way round, and turning anticlockwise has brought the right end to the top.
    attach(
      child,
      createDmabuf(client, (_x, y) => (y === 15 ? 0x80800000 : 0), { flags: 1 }),
    );
    child.commit();
    await show({ width: 64, height: 16, paint: 0xff0000ff });
    expect([await pixel(0, 1), await pixel(15, 1)]).toEqual([0xff0000ff, 0xff80007f]);
  });

  test(
    'a dma-buf is read in place, and released only once it is replaced and the GPU has finished',
    withinFenceLife(async () => {
      const { client, id, show, pixel } = await openSurface(desktop);
      const second = createDmabuf(client, 0xff000003);
      const first = await show(createDmabuf(client, 0xff000001));
      first.paint(0xff000002);
      await desktop.x.call('ClearArea', id, 0, 0, 0, 0, 1);
      await untilEqual(pixel, 0xff000002);
      const finish = occupy(first.fd, 'read');
      await show(second);
      await client.roundtrip();
      expect(first.all('release')).toEqual([]);
      finish();
      await first.next('release');
      expect([await pixel(), second.all('release')]).toEqual([0xff000003, []]);
    }),
  );

  test(
    'a release waits for no fence that the client has added since its commit',
    withinFenceLife(async () => {
      const { client, show } = await openSurface(desktop);
      const [first, second, third] = [1, 2, 3].map((shade) => createDmabuf(client, 0xff000000 + shade));
      await show(first);
      const finishWriting = occupy(first.fd, 'write');
      await show(second);
      await first.next('release');
      const finishOurs = occupy(second.fd, 'read');
      await show(third);
      await untilEqual(async () => (await desktop.daemon.census())['surface.fences'], 1);
      const finishLater = occupy(second.fd, 'read');
      finishOurs();
      await second.next('release');
      // The kernel refuses to signal a fence that has timed out, so these also show that none had.
      finishWriting();
      finishLater();
    }),
  );

  test('create answers within a round trip: with a buffer, or with failed for what cannot be imported', async () => {
    const { client, show, pixel } = await openSurface(desktop);
    const [good, bad, interlaced, immediate] = [0, 1, 2, 3].map((index) => {
      const params = client.global('zwp_linux_dmabuf_v1').create_params();
      addPlane(params, index % 2 ? memoryFile(4096) : allocate(Buffer.alloc(4096, 0x55)));
      return params;
    });
    for (const params of [good, bad, interlaced])
      params.create(64, 16, fourcc('XR24'), params === interlaced ? 2 : 0);
    const failed = immediate.create_immed(64, 16, fourcc('XR24'), 0);
    await client.roundtrip();
    expect([good, bad, interlaced, immediate].map(({ events }) => events[0]?.name)).toEqual([
      'created',
      'failed',
      'failed',
      'failed',
    ]);
    await show(good.last('created').buffer);
    expect(await pixel()).toBe(0xff555555);
    await show(failed);
    expect(await pixel()).toBe(0xff000000);
  });
}

export function testRealClient(desktop: Desktop) {
  test('weston-simple-dmabuf-egl animates', async () => {
    const program = desktop.runWayland(['weston-simple-dmabuf-egl', '-d', '/dev/dri/card0', '-s', '64']);
    const window = await desktop.x.waitForWindow({ title: /dmabuf/ });
    const seen = new Set();
    await program.until(async () => {
      const { pixel } = await desktop.x.image(window);
      const row = Array.from({ length: 64 }, (_, x) => pixel(x, 32));
      if (new Set(row).size > 5) seen.add(String(row));
      return seen.size >= 3;
    }, 'a shaded square to move');
  });
}

export function testYuv(desktop: Desktop) {
  function paramsWith(client, planes) {
    const params = client.global('zwp_linux_dmabuf_v1').create_params();
    planes.forEach(({ bytes, stride }, index) => addPlane(params, allocate(bytes), { index, stride }));
    return params;
  }

  const planar = [
    ['nv12', 'NV12'],
    ['yvu420', 'YV12'],
    ['p010', 'P010'],
  ];

  test.each([['yuyv', 'YUYV'], ...planar])('a dma-buf in %s shows its colours', async (format, code) => {
    const { client, id, show } = await openSurface(desktop, 16);
    await show(paramsWith(client, yuvPlanes(format, 128)).create_immed(16, 16, fourcc(code), 0));
    expect(await barsIn(desktop, id)).toEqual([0, 1, 2, 3]);
  });

  test("Android's video, of which it sends only the first plane, shows its colours", async () => {
    const { client, id, show } = await openSurface(desktop, 16);
    const bytes = Buffer.concat(yuvPlanes('yvu420', 128).map((plane) => plane.bytes));
    const params = paramsWith(client, [{ bytes, stride: 128 }]);
    await show(params.create_immed(16, 16, fourcc('YV12'), 0));
    expect(await barsIn(desktop, id)).toEqual([0, 1, 2, 3]);
  });

  test('the driver is not in the daemon, and its crash costs a program nothing', async () => {
    const { client, show, pixel } = await openSurface(desktop);
    const buffer = await show(createDmabuf(client, 0xff000001, { format: 'AB24' }));
    const { pid } = desktop.daemon.program;
    expect(readFileSync(`/proc/${pid}/maps`, 'utf8')).not.toMatch(/_dri\.so|libgallium|libEGL/);
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' ').filter(Boolean),
    );
    expect(children).toHaveLength(1);
    process.kill(Number(children[0]), 'SIGKILL');
    buffer.paint(0xff000002);
    await show(buffer);
    expect(await pixel()).toBe(0xff020000);
  });

  test('a dma-buf on show is converted again when its colour representation changes', async () => {
    const { client, surface, id, show } = await openSurface(desktop, 16);
    await show(
      paramsWith(client, yuvPlanes('nv12', 128, barsOf('bt709', 'limited'))).create_immed(
        16,
        16,
        fourcc('NV12'),
        0,
      ),
    );
    expect(await barsIn(desktop, id)).not.toEqual([0, 1, 2, 3]);
    represent(surface, 'bt709', 'limited');
    await commitFrame(surface);
    expect(await barsIn(desktop, id)).toEqual([0, 1, 2, 3]);
  });

  test.each(planar.slice(0, 2))(
    'the planes of %s are imported, and none may be missing',
    async (format, code) => {
      const client = await desktop.connect();
      const planes = yuvPlanes(format, 128);
      const whole = paramsWith(client, planes);
      whole.create(16, 16, fourcc(code), 0);
      await whole.next('created');
      paramsWith(client, planes.slice(0, -1)).create(16, 16, fourcc(code), 0);
      expect(await client.protocolError()).toMatchObject({ code: whole.enums.error.incomplete });
    },
  );
}
