import { spawnSync } from 'node:child_process';
import { attach, commitFrame, openTestSurface, until, untilEqual, useDesktop } from '#test/harness/index';
import { bars, barsIn, createYuvBuffer, rendererOf } from './support';

const desktop = useDesktop({ daemon: { env: { RENDERER: 'egl' } } });
const openSquare = async () => openTestSurface(await desktop.connect(), { width: 16, height: 16, paint: 0 });

describe.each(['nv12', 'nv21', 'yuv420', 'yvu420', 'p010', 'yuyv'])('%s', (format) => {
  test('shows its colours, and only damage is read again', async () => {
    const { client, surface, id } = await openSquare();
    attach(surface, createYuvBuffer(client, format));
    await commitFrame(surface);
    expect(await barsIn(desktop, id)).toEqual([0, 1, 2, 3]);
    expect((await desktop.x.pixel(id, 8, 8)) >>> 24).toBe(0xff);

    surface.attach(createYuvBuffer(client, format, bars.toReversed()), 0, 0);
    surface.damage_buffer(9, 9, 7, 7);
    await commitFrame(surface);
    expect(await barsIn(desktop, id)).toEqual([0, 1, 2, 0]);
  });

  test('must have all of its planes in the pool', async () => {
    const client = await desktop.connect();
    createYuvBuffer(client, format, bars, 1);
    expect(await client.protocolError()).toMatchObject({ interface: 'wl_shm_pool', code: 1 });
  });
});

test('a picture stays at the top left corner of a window that is resized against its will', async () => {
  const paint = (x, y) => 0xff000000 + x * 256 + y;
  const window = await desktop.openToplevel(await desktop.connect(), { paint });
  window.followsConfigures = false;
  for (const height of [300, 100]) {
    await desktop.x.call('ResizeWindow', window.id, 200, height);
    await until(async () => (await desktop.x.geometry(window.id)).height === height);
    window.draw((x, y) => paint(x, y) + (height << 15));
    await untilEqual(() => desktop.x.screenPixel(window.id, 7, 9), 7 * 256 + 9 + (height << 15));
  }
});

test('a window that is destroyed from outside while it animates costs nothing else', async () => {
  const client = await desktop.connect();
  const [victim, other] = [await desktop.openToplevel(client), await desktop.openToplevel(client)];
  victim.draw(0xff000001);
  await desktop.x.call('DestroyWindow', victim.id);
  victim.draw(0xff000002);
  other.draw(0xff123456);
  await untilEqual(() => desktop.x.screenPixel(other.id, 5, 5), 0x123456);
});

test('windows that end just as they are resized or painted cost nothing else', async () => {
  for (let round = 0; round < 80; round++) {
    const { client, surface } = await openSquare();
    attach(surface, { width: 16 + (round % 2), height: 16, paint: 1 });
    surface.commit();
    await client.roundtrip();
    client.close();
  }
  expect(await rendererOf(desktop)).toBe('egl');
});

test('RENDER_VISUAL chooses the visual of the windows', async () => {
  const info = String(await desktop.runX(['xdpyinfo']).output());
  const [, visual] = [...info.matchAll(/visual id: +(\S+)\s+class: +TrueColor\s+depth: +24/g)].at(-1);
  await desktop.startDaemon({ env: { RENDERER: 'egl', RENDER_VISUAL: visual } });
  const window = await desktop.openToplevel(await desktop.connect(), { paint: 0xff336699 });
  await untilEqual(() => desktop.x.screenPixel(window.id, 5, 5), 0x336699);
  expect((await desktop.x.call('GetWindowAttributes', window.id)).visual).toBe(Number(visual));
  expect(await rendererOf(desktop)).toBe('egl');
});

// Newer vulkan-tools have one program for every window system.
const vkcube = spawnSync('vkcube-wayland', ['--help']).error
  ? ['vkcube', '--wsi', 'wayland']
  : ['vkcube-wayland'];

describe.each(['picture', 'egl'])('without DRI3, under %s', (RENDERER) => {
  test.each([
    [['glmark2-es2-wayland', '--size', '200x200', '--run-forever', '-b', 'build'], /glmark2/],
    [[...vkcube, '--width', '200', '--height', '200'], /vkcube|Cube/i],
  ])('%j runs on shared memory', async (command, title) => {
    await desktop.startDaemon({ env: { RENDERER } });
    const { globals } = await desktop.connect();
    expect(globals.filter((global) => /dmabuf|explicit_sync|drm_lease/.test(global.interface))).toEqual([]);
    const program = desktop.runWayland(command);
    const window = await desktop.x.waitForWindow({ title });
    const seen = new Set();
    await program.until(async () => {
      const { pixel } = await desktop.x.image(window);
      const row = Array.from({ length: 200 }, (_, x) => pixel(x, 100));
      if (new Set(row).size > 5) seen.add(String(row));
      return seen.size >= 3;
    }, 'a shaded object to turn');
  });
});
