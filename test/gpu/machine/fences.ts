import { attach, createBuffer, memoryFile, untilEqual, type Desktop } from '#test/harness/index';
import { openSurface } from './dmabuf';
import { createDmabuf, createFence, createTimeline, occupy, withinFenceLife } from './drm';

const synchronize = (surface) =>
  surface.client.global('zwp_linux_explicit_synchronization_v1').get_synchronization(surface);

export function testFences(desktop: Desktop) {
  test.each(['explicit', 'implicit'])(
    'a frame waits for its %s fence, and other windows do not',
    withinFenceLife(async (kind) => {
      const [held, other] = [await openSurface(desktop), await openSurface(desktop)];
      const buffers = [held, other].map(({ client }) => createDmabuf(client, 0xff00ff00));
      await other.client.roundtrip();
      const fence =
        kind === 'explicit' ? createFence() : { fd: null, signal: occupy(buffers[0].fd, 'write') };
      if (fence.fd) synchronize(held.surface).set_acquire_fence(fence.fd);
      attach(held.surface, buffers[0]);
      const callback = held.surface.frame();
      held.surface.commit();
      await held.client.roundtrip();
      await other.show(buffers[1]);
      await held.client.roundtrip();
      expect(callback.events).toEqual([]);
      // The windows are in one place, and X reads back what is on top.
      expect(await other.pixel()).toBe(0xff00ff00);
      other.testSurface.destroy();
      await untilEqual(held.pixel, 0);
      fence.signal();
      await callback.next('done');
      expect(await held.pixel()).toBe(0xff00ff00);
    }),
  );

  test(
    "a synchronized subsurface's fence holds its parent, until the subsurface is destroyed",
    withinFenceLife(async () => {
      const { client, surface, pixel } = await openSurface(desktop);
      const child = client.global('wl_compositor').create_surface();
      const subsurface = client.global('wl_subcompositor').get_subsurface(child, surface);
      const fence = createFence();
      synchronize(child).set_acquire_fence(fence.fd);
      attach(child, createDmabuf(client, 0xffff0000));
      child.commit();
      attach(surface, { width: 64, height: 16, paint: 0xff0000ff });
      surface.commit();
      await client.roundtrip();
      expect(await pixel()).toBe(0);
      subsurface.destroy();
      child.destroy();
      await untilEqual(pixel, 0xff0000ff);
      fence.signal();
    }),
  );

  test('each commit has its own release, even of the same buffer', async () => {
    const { client, surface, show } = await openSurface(desktop);
    const synchronization = synchronize(surface);
    const buffer = createDmabuf(client, 0xff000001);
    const releases = [];
    for (const next of [buffer, buffer, createBuffer(client, { width: 64, height: 16 })]) {
      releases.push(synchronization.get_release());
      await show(next);
      await releases.at(-2)?.next('immediate_release');
      if (next === buffer) expect(releases.at(-1).events).toEqual([]);
    }
    await releases[2].next('immediate_release');
    await buffer.next('release');
  });

  test(
    'a client that leaves while a commit waits leaves nothing behind',
    withinFenceLife(async () => {
      const { client, surface } = await openSurface(desktop);
      const fence = createFence();
      synchronize(surface).set_acquire_fence(fence.fd);
      attach(surface, createDmabuf(client, 0));
      surface.commit();
      await client.roundtrip();
      expect((await desktop.daemon.census())['surface.fences']).toBe(1);
      client.close();
      await untilEqual(async () => (await desktop.daemon.census())['surface.fences'], 0);
      fence.signal();
    }),
  );

  test.each([
    ['invalid_fence', (sync) => sync.set_acquire_fence(memoryFile(1))],
    ['duplicate_fence', (sync) => [0, 1].forEach(() => sync.set_acquire_fence(createFence().fd))],
    ['duplicate_release', (sync) => [sync.get_release(), sync.get_release()]],
    ['no_surface', (sync, surface) => [surface.destroy(), sync.get_release()]],
    ['no_buffer', (sync, surface) => [sync.get_release(), surface.commit()]],
    ['no_buffer', (sync, surface) => [sync.set_acquire_fence(createFence().fd), surface.commit()]],
    ['synchronization_exists', (_, surface) => synchronize(surface)],
  ])('the error %s (%#)', async (name, provoke) => {
    const client = await desktop.connect();
    const surface = client.global('wl_compositor').create_surface();
    const sync = synchronize(surface);
    provoke(sync, surface);
    const blamed = name in sync.enums.error ? sync : client.global('zwp_linux_explicit_synchronization_v1');
    expect(await client.protocolError()).toMatchObject({
      interface: blamed.interfaceName,
      code: blamed.enums.error[name],
    });
  });
}

export function testTimelines(desktop: Desktop) {
  const managerOf = (client) => client.global('wp_linux_drm_syncobj_manager_v1');
  const importTimeline = (client) => managerOf(client).import_timeline(createTimeline().fd);

  test('a frame waits for its acquire point, and its release point is signalled once it is replaced', async () => {
    const { client, surface, pixel } = await openSurface(desktop);
    const points = managerOf(client).get_surface(surface);
    const [acquire, ...releases] = [0, 1, 2].map(createTimeline);
    const commit = (index: number) => {
      const timelines = [acquire, releases[index]].map(({ fd }) => managerOf(client).import_timeline(fd));
      points.set_acquire_point(timelines[0], 1, index);
      points.set_release_point(timelines[1], 0, 7);
      for (const timeline of timelines) timeline.destroy();
      attach(surface, createDmabuf(client, 0xff000001 + index));
      const callback = surface.frame();
      surface.commit();
      return callback;
    };
    const callbacks = [commit(0), commit(1)];
    await client.roundtrip();
    expect([await pixel(), callbacks[0].events]).toEqual([0, []]);
    for (const [index, callback] of callbacks.entries()) {
      expect(releases[0].value()).toBe(0n);
      acquire.signal((1n << 32n) + BigInt(index));
      await callback.next('done');
      expect(await pixel()).toBe(0xff000001 + index);
    }
    await untilEqual(() => releases.map(({ value }) => Number(value())), [7, 0]);
    client.close();
    await untilEqual(() => Number(releases[1].value()), 7);
  });

  const withBuffer = (surface) => [attach(surface, createDmabuf(surface.client, 0)), surface.commit()];
  test.each([
    [
      'no_surface',
      (points, timeline, surface) => [surface.destroy(), points.set_acquire_point(timeline, 0, 1)],
    ],
    [
      'no_buffer',
      (points, timeline, surface) => [points.set_release_point(timeline, 0, 1), surface.commit()],
    ],
    [
      'no_acquire_point',
      (points, timeline, surface) => [points.set_release_point(timeline, 0, 1), withBuffer(surface)],
    ],
    [
      'no_release_point',
      (points, timeline, surface) => [points.set_acquire_point(timeline, 0, 1), withBuffer(surface)],
    ],
    [
      'conflicting_points',
      (points, timeline, surface) => [
        points.set_acquire_point(timeline, 0, 2),
        points.set_release_point(timeline, 0, 2),
        withBuffer(surface),
      ],
    ],
    ['surface_exists', (_, __, surface) => managerOf(surface.client).get_surface(surface)],
    ['invalid_timeline', (_, __, surface) => managerOf(surface.client).import_timeline(memoryFile(1))],
  ])('the timeline error %s', async (name, provoke) => {
    const client = await desktop.connect();
    const surface = client.global('wl_compositor').create_surface();
    const points = managerOf(client).get_surface(surface);
    provoke(points, importTimeline(client), surface);
    const blamed = name in points.enums.error ? points : managerOf(client);
    expect(await client.protocolError()).toMatchObject({
      interface: blamed.interfaceName,
      code: blamed.enums.error[name],
    });
  });
}
