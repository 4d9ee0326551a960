import { ftruncateSync, writeSync } from 'node:fs';
import fc from 'fast-check';
import { system } from '#shared/native/system';
import {
  attach,
  commitFrame,
  createBuffer,
  memoryFile,
  openTestSurface,
  startDesktop,
  untilEqual,
  useDesktop,
} from '#test/harness/index';
import { startXProxy } from '#test/lab/x-proxy';
import { ModelledSurface, showTree } from './modelled-tree';
import { composeReference, firstDifference } from './reference-compositor';

describe.each([
  ['picture', 'with every extension', []],
  ['picture', 'without MIT-SHM and RandR', ['MIT-SHM', 'RANDR']],
  ['egl', 'with every extension', []],
  ['egl', 'without MIT-SHM and RandR', ['MIT-SHM', 'RANDR']],
])('%s %s', (RENDERER, _, without) => {
  const desktop = useDesktop({ windowManager: 'none', without, daemon: { env: { RENDERER } } });
  const imageOf = async (window) => {
    const { width, height } = await desktop.x.geometry(window);
    return { ...(await desktop.x.image(window)), width, height };
  };
  const pixelsOf = ({ width, height, pixel }) =>
    Array.from({ length: width * height }, (_, at) => pixel(at % width, Math.floor(at / width)));
  const expectReference = async (window, root, scale = 1) =>
    expect(firstDifference(await imageOf(window), composeReference(root, scale))).toBeNull();

  /** Spoils the window, and has X ask for all of it again. */
  async function expose(window) {
    const gc = desktop.x.client.AllocID();
    await desktop.x.call('CreateGC', gc, window, { foreground: 0x12345678 });
    await desktop.x.call('PolyFillRectangle', window, gc, [0, 0, 2000, 2000]);
    await desktop.x.call('FreeGC', gc);
    await desktop.x.call('ClearArea', window, 0, 0, 0, 0, 1);
  }

  test.each([2, 3])(
    'each column of a very wide buffer keeps its colour, at a height of %d',
    async (height) => {
      const width = 8000;
      const paint = (x) => 0xff000000 + x * 256 + (x % 2) * 255;
      const { client, surface, id } = await openTestSurface(await desktop.connect(), {
        width,
        height: 2,
        paint,
      });
      const viewport = client.global('wp_viewporter').get_viewport(surface);
      viewport.set_source(width - 1000, 0, 1000, 2);
      viewport.set_destination(1000, height);
      await commitFrame(surface);
      const row = pixelsOf(await imageOf(id)).slice(0, 1000);
      expect(row).toEqual(Array.from({ length: 1000 }, (_, x) => paint(width - 1000 + x)));
    },
  );

  test('a buffer that is turned 90 degrees anticlockwise is shown upright', async () => {
    const { surface, id } = await openTestSurface(await desktop.connect(), { width: 2, height: 1, paint: 0 });
    surface.set_buffer_transform(1);
    // Turning anticlockwise brings the picture's right end to the top.
    attach(surface, { width: 1, height: 2, paint: (_x, y) => (y === 0 ? 0xff0000ff : 0xffff0000) });
    await commitFrame(surface);
    expect(pixelsOf(await imageOf(id))).toEqual([0xffff0000, 0xff0000ff]);
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7])(
    'transform %i, alone, with a buffer scale, and with a viewport',
    async (transform) => {
      const root = new ModelledSurface(await desktop.connect()).replace({ width: 9, height: 5, transform });
      const window = await showTree(root);
      expect(firstDifference(await imageOf(window), composeReference(root), 0)).toBeNull();
      const source = { x: 1.5, y: 0.25, width: 4.5, height: 3 };
      for (const more of [
        { scale: 2 },
        { source: { x: 2, y: 1, width: 6, height: 3 } },
        { scale: 3, source, destination: { width: 31, height: 17 } },
      ]) {
        await root.replace({ width: 9, height: 5, transform, ...more }).commitTree();
        await expectReference(window, root);
      }
    },
  );

  test('random trees: incremental repaints match the reference, and equal a full redraw', async () => {
    const small = (min, max) => fc.integer({ min, max });
    const picture = fc
      .record({
        width: small(4, 20),
        height: small(4, 20),
        transform: fc.nat(7),
        scale: small(1, 3),
        kind: fc.constantFrom('translucent', 'xrgb', 'opaqueRegion'),
        seed: fc.nat(),
        viewport: fc.oneof(
          fc.constant({}),
          fc.record({
            source: fc.record({ x: fc.nat(1), y: fc.nat(1), width: small(1, 3), height: small(1, 3) }),
          }),
          fc.record({
            source: fc.option(
              fc
                .record({ x: small(0, 4), y: small(0, 4), width: small(1, 12), height: small(1, 12) })
                .map((quarters) =>
                  Object.fromEntries(Object.entries(quarters).map(([key, value]) => [key, value / 4])),
                ),
            ),
            destination: fc.record({ width: small(1, 30), height: small(1, 30) }),
          }),
        ),
      })
      .map(({ viewport, ...rest }) => ({ ...rest, ...viewport }));
    const change = fc.oneof(
      fc.tuple(fc.constant('add'), picture, small(-8, 20), small(-8, 20)),
      fc.tuple(fc.constant('replace'), picture),
      {
        weight: 3,
        arbitrary: fc.tuple(
          fc.constant('scribble'),
          fc.nat(60),
          fc.nat(60),
          small(1, 6),
          small(1, 6),
          fc.boolean(),
        ),
      },
      fc.tuple(fc.constant('move'), small(-8, 20), small(-8, 20)),
      fc.tuple(fc.constant('restack'), fc.nat(), fc.boolean()),
      fc.tuple(fc.constant('detach')),
    );
    const frames = fc.array(fc.array(fc.tuple(fc.nat(), change), { minLength: 1, maxLength: 4 }), {
      minLength: 6,
      maxLength: 10,
    });

    function apply(surfaces, index, [kind, ...args]) {
      const target = surfaces[index % surfaces.length];
      const siblings = target.parent?.stack.filter((member) => member !== target);
      if (kind === 'add')
        surfaces.push(new ModelledSurface(target.client, target).replace(args[0]).moveTo(args[1], args[2]));
      if (kind === 'replace') target.replace(args[0]);
      if (kind === 'scribble' && target.buffer) target.scribble(...args);
      if (kind === 'move' && target.parent) target.moveTo(...args);
      if (kind === 'restack' && target.parent) target.place(siblings[args[0] % siblings.length], args[1]);
      if (kind === 'detach' && target.parent) target.detach();
    }

    await fc.assert(
      fc.asyncProperty(picture, frames, small(1, 2), async (first, changes, scale) => {
        const client = await desktop.connect();
        const lock = client.global('test_manager').get_scale_lock(scale);
        try {
          const surfaces = [new ModelledSurface(client).replace(first)];
          const window = await showTree(surfaces[0]);
          for (const frame of changes) {
            for (const [index, one] of frame) apply(surfaces, index, one);
            await surfaces[0].commitTree();
            await expectReference(window, surfaces[0], scale);
          }
          const incremental = pixelsOf(await imageOf(window));
          await expose(window);
          await untilEqual(async () => pixelsOf(await imageOf(window)), incremental);
        } finally {
          lock.destroy();
          await client.roundtrip();
          client.close();
        }
      }),
      {
        seed: Number(process.env.SEED ?? 7),
        numRuns: Number(process.env.RUNS ?? (without.length ? 10 : 30)),
        endOnFailure: true,
      },
    );
  });

  test('every offered format shows its colours, and the usual ones are offered', async () => {
    const client = await desktop.connect();
    const { surface, id } = await openTestSurface(client, { width: 4, height: 1, paint: 0 });
    const shm = client.global('wl_shm');
    const offered = Object.keys(shm.enums.format).filter((name) =>
      shm.all('format').some(({ format }) => format === shm.enums.format[name]),
    );
    expect(offered).toHaveLength(shm.all('format').length);
    expect(offered).toEqual(
      expect.arrayContaining([
        'argb8888',
        'xrgb8888',
        'abgr8888',
        'xbgr8888',
        'bgra8888',
        'rgb565',
        'xrgb1555',
        'argb4444',
      ]),
    );
    expect(offered.includes('nv12')).toBe(RENDERER === 'egl');
    for (const format of offered.filter((name) => !/yu|yv|nv|p010/.test(name))) {
      // A format's name lists its channels, and then their widths, from the top bit down.
      const [letters, widths] = [format.match(/[a-z]/g), format.match(/10|\d/g).map(Number)];
      const pack = (full) =>
        letters.reduce(
          (pixel, letter, index) =>
            pixel * 2 ** widths[index] + (full.includes(letter) ? 2 ** widths[index] - 1 : 0),
          0,
        );
      attach(surface, { width: 4, height: 1, format, paint: (x) => pack(['ra', 'ga', 'ba', ''][x]) });
      await commitFrame(surface);
      const nothing = letters.includes('a') ? 0 : 0xff000000;
      expect([format, ...pixelsOf(await imageOf(id))]).toEqual([
        format,
        0xffff0000,
        0xff00ff00,
        0xff0000ff,
        nothing,
      ]);
    }
  });

  test.each([
    [{ stride: 64, offset: 128 }],
    [{ stride: 23, offset: 0 }],
    [{ stride: 20, offset: 3 }],
    [{ stride: 200_000, offset: 0 }],
  ])('a buffer with %j', async (layout) => {
    const paint = (x, y) => 0xff000000 + x * 0x10 + y * 0x1000;
    const { id } = await openTestSurface(await desktop.connect(), { width: 5, height: 3, paint, ...layout });
    expect(pixelsOf(await imageOf(id))).toEqual(pixelsOf({ width: 5, height: 3, pixel: paint }));
  });

  test('a pool that has grown serves buffers from its new part, even after it is destroyed', async () => {
    const client = await desktop.connect();
    const { surface, buffer, id } = await openTestSurface(client, {
      width: 32,
      height: 32,
      paint: 0xff000001,
    });
    ftruncateSync(buffer.fd, 3 * 4096);
    writeSync(buffer.fd, Buffer.alloc(4096, 0xff), 0, 4096, 2 * 4096);
    buffer.pool.resize(3 * 4096);
    const later = buffer.pool.create_buffer(2 * 4096, 32, 32, 128, 0);
    buffer.pool.destroy();
    attach(surface, later);
    later.destroy();
    await commitFrame(surface);
    expect(await desktop.x.pixel(id, 31, 31)).toBe(0xffffffff);
  });

  test('a single-pixel buffer fills its viewport, and blends', async () => {
    const client = await desktop.connect();
    const { surface, id } = await openTestSurface(client, { width: 40, height: 10, paint: 0xff0000ff });
    const child = new ModelledSurface(client);
    client.global('wl_subcompositor').get_subsurface(child.surface, surface).set_position(10, 0);
    const buffer = client
      .global('wp_single_pixel_buffer_manager_v1')
      .create_u32_rgba_buffer(0x80808080, 0, 0, 0x80808080);
    child.viewport.set_destination(50, 10);
    attach(child.surface, buffer);
    child.surface.commit();
    await commitFrame(surface);
    const image = await imageOf(id);
    expect([9, 10, 39, 40, 59].map((x) => image.pixel(x, 9))).toEqual([
      0xff0000ff, 0xff80007f, 0xff80007f, 0x80800000, 0x80800000,
    ]);
    await buffer.next('release');
  });

  test('only damage is repainted', async () => {
    const client = await desktop.connect();
    const { surface, id } = await openTestSurface(client, { width: 40, height: 10, paint: 0xff111111 });
    surface.attach(createBuffer(client, { width: 40, height: 10, paint: 0xff222222 }), 0, 0);
    surface.damage(2, 0, 3, 10);
    surface.damage_buffer(20, 0, 1, 10);
    await commitFrame(surface);
    const image = await imageOf(id);
    expect([1, 2, 4, 5, 19, 20, 21].map((x) => image.pixel(x, 5) & 0xff)).toEqual([
      0x11, 0x22, 0x22, 0x11, 0x11, 0x22, 0x11,
    ]);
  });

  test.each([
    ['small', 50, 1],
    ['large', 600, 1],
    ['large, scaled', 600, 2],
  ])(
    'a %s window is repainted on Expose after its buffers were released and overwritten',
    async (_, side, scale) => {
      const client = await desktop.connect();
      const window = await desktop.openToplevel(client, { width: side, height: side });
      window.followsConfigures = false;
      const buffers = [0xff110000, 0xff002200, 0xff000033].map((paint) =>
        createBuffer(client, { width: side * scale, height: side * scale, paint }),
      );
      window.surface.set_buffer_scale(scale);
      for (const buffer of buffers) {
        attach(window.surface, buffer);
        await commitFrame(window.surface);
      }
      for (const buffer of buffers) await buffer.next('release').then(() => buffer.paint(0xffffffff));
      await expose(window.id);
      await untilEqual(
        async () => [
          await desktop.x.pixel(window.id, 0, 0),
          await desktop.x.pixel(window.id, side - 1, side - 1),
        ],
        [0x33, 0x33],
      );
    },
  );

  test.each([
    ['plain', {}],
    ['padded', { stride: 1700, offset: 12 }],
    ['abgr8888', { format: 'abgr8888' }],
    ['read-only', { isReadOnly: true }],
  ])('an animation in large, scaled, %s buffers shows each frame to its edges', async (_, options) => {
    const client = await desktop.connect();
    const { surface, id } = await openTestSurface(client, { width: 300, height: 300, paint: 0 });
    client.global('wp_viewporter').get_viewport(surface).set_destination(300, 300);
    const buffers = [0x20, 0x40].map((green) => {
      const paint = (x) => 0xff000000 | ((x < 200 ? green : 0xff) << 8);
      const buffer = createBuffer(client, { width: 400, height: 400, paint, ...options });
      if (options.isReadOnly) system.sealMemoryFile(buffer.fd);
      return buffer;
    });
    for (const [index, green] of [0x20, 0x40, 0x20].entries()) {
      attach(surface, buffers[index % 2]);
      await commitFrame(surface);
      const { pixel } = await imageOf(id);
      expect(
        [pixel(0, 0), pixel(148, 150), pixel(151, 150), pixel(299, 299)].map((one) => one >>> 0),
      ).toEqual([green, green, 0xff, 0xff].map((level) => (0xff000000 | (level << 8)) >>> 0));
    }
  });

  test('a truncated pool is an error for its client, and X lives on', async () => {
    const client = await desktop.connect();
    const { surface } = await openTestSurface(client, { width: 10, height: 10, paint: 0 });
    const fd = memoryFile(400_000);
    const buffer = client.global('wl_shm').create_pool(fd, 400_000).create_buffer(0, 100, 1000, 400, 0);
    await client.roundtrip();
    ftruncateSync(fd, 10);
    attach(surface, buffer);
    surface.commit();
    expect(await client.protocolError()).toMatchObject({ interface: 'wl_buffer', code: 2 });
    const other = await openTestSurface(await desktop.connect(), {
      width: 10,
      height: 10,
      paint: 0xff123456,
    });
    expect(await desktop.x.pixel(other.id, 0, 0)).toBe(0xff123456);
  });
});

describe.each(['picture', 'egl'])('%s on a 16-bit screen', (RENDERER) => {
  const desktop = useDesktop({ windowManager: 'none', depth: 16, daemon: { env: { RENDERER } } });

  test('colours are converted', async () => {
    const window = await desktop.openToplevel(await desktop.connect(), { paint: 0xffff00ff });
    await untilEqual(() => desktop.x.pixel(window.id, 5, 5), 0xf81f);
    expect(desktop.daemon.stderr).not.toMatch(/cannot start/);
  });
});

test('through a proxy that offers MIT-SHM but passes no descriptors, as ssh does, pixels still arrive', async () => {
  const desktop = await startDesktop({ daemon: false });
  await desktop.startDaemon({ env: { DISPLAY: await startXProxy(desktop.display) } });
  const window = await desktop.openToplevel(await desktop.connect(), {
    width: 500,
    height: 400,
    paint: (x, y) => 0xff000000 + x * 512 + y,
  });
  await untilEqual(() => desktop.x.screenPixel(window.id, 499, 399), 499 * 512 + 399);
});
