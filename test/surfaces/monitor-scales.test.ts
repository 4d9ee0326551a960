import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runDaemon, xrmOptions } from '#test/daemon/support';
import { left, openLayer, right, top } from '#test/desktop/layer-surface';
import { attach, startDesktop, temporaryDirectory, untilEqual, useDesktop } from '#test/harness/index';
import { openScene, park } from '#test/input/scene';
import { openPopup, placeAt } from '#test/windows/support';

const setMonitor = (desktop, ...args) => desktop.runX(['xrandr', '--setmonitor', ...args]).output();

/** Two monitors side by side, 640 pixels wide each. The left one is twice as dense. */
async function split(desktop) {
  await setMonitor(desktop, 'L', '640/85x800/106+0+0', 'screen');
  await setMonitor(desktop, 'R', '640/170x800/212+640+0', 'none');
}

/** By name, in the order in which a new client hears of them. */
async function outputsOf(client) {
  const outputs = client.globals
    .filter((one) => one.interface === 'wl_output')
    .map((one) => client.bind(one));
  const xdgOutputs = outputs.map((output) => client.global('zxdg_output_manager_v1').get_xdg_output(output));
  await client.roundtrip();
  const entries = outputs.map((output, at) => {
    const logical = { ...xdgOutputs[at].last('logical_position'), ...xdgOutputs[at].last('logical_size') };
    return [output.last('name').name, { output, ...output.last('scale'), ...logical }];
  });
  return Object.fromEntries(entries);
}

const untilArea = (desktop, { id }, area) =>
  untilEqual(() => desktop.x.geometry(id), expect.objectContaining(area));

describe('with the scale 2 on the left and 1 on the right', () => {
  const desktop = useDesktop({ daemon: false });
  const start = (env = {}) => desktop.startDaemon({ args: xrmOptions('*monitorScales: l=2, absent=3'), env });
  beforeAll(async () => {
    await split(desktop);
    await start();
  });

  test('outputs touch without overlapping, and panels and captures go by their own', async () => {
    const client = await desktop.connect();
    const { L, R } = await outputsOf(client);
    expect(L).toMatchObject({ factor: 2, x: 0, y: 0, width: 320, height: 400 });
    expect(R).toMatchObject({ factor: 1, x: 320, y: 0, width: 640, height: 800 });
    const panelOn = ({ output }) =>
      openLayer(desktop, client, { output, anchor: top | left | right, size: [0, 20] });
    await untilArea(desktop, await panelOn(L), { x: 0, width: 640, height: 40 });
    await untilArea(desktop, await panelOn(R), { x: 640, width: 640, height: 20 });
    const capture = ({ output }) =>
      client
        .global('zwlr_screencopy_manager_v1')
        .capture_output_region(0, output, 5, 5, 30, 10)
        .next('buffer');
    expect([await capture(L), await capture(R)]).toMatchObject([{ width: 60 }, { width: 30 }]);
  });

  test('a window, its subsurface, its menu and its cursor follow it there and back', async () => {
    const { client, window, pointer, point } = await openScene(desktop, { x: 700 });
    const compositor = client.global('wl_compositor');
    const [child, cursor] = [compositor.create_surface(), compositor.create_surface()];
    const told = [window.surface, child, cursor].map((surface) =>
      client.global('wp_fractional_scale_manager_v1').get_fractional_scale(surface),
    );
    client.global('wl_subcompositor').get_subsurface(child, window.surface);
    attach(cursor, { width: 8, height: 8 });
    cursor.commit();
    for (const [x, scale] of [
      [700, 1],
      [50, 2],
      [700, 1],
    ]) {
      await park(desktop);
      await desktop.x.move(window.id, x, 100);
      await untilArea(desktop, window, { x, y: 100, width: 200 * scale, height: 150 * scale });
      await point(10 + scale, 10, scale);
      pointer.set_cursor(pointer.last('enter').serial, cursor, 0, 0);
      await untilEqual(
        () => told.map((one) => one.last('preferred_scale').scale / 120),
        [scale, scale, scale],
      );
      const menu = await openPopup(desktop, window);
      const place = menu.popup.last('configure');
      await untilArea(desktop, menu, { x: x + place.x * scale, width: place.width * scale });
      menu.destroy();
      await client.roundtrip();
    }
  });

  test('a window on the border keeps its scale while the other would send it back', async () => {
    const { client, window, point } = await openScene(desktop, { x: 50 });
    await untilArea(desktop, window, { x: 50, width: 400 });
    const told = client.global('wp_fractional_scale_manager_v1').get_fractional_scale(window.surface);
    await placeAt(desktop, window, 500, 100);
    await point(10, 10, 2);
    await park(desktop);
    await desktop.x.move(window.id, 560, 100);
    await untilArea(desktop, window, { x: 560, width: 200 });
    await client.roundtrip();
    expect(told.all('preferred_scale')).toEqual([{ scale: 240 }, { scale: 120 }]);
  });

  test('a dragged window changes size when it is let go, around the pointer', async () => {
    const { window, seat, point, press } = await openScene(desktop, { x: 50 });
    await untilArea(desktop, window, { x: 50, width: 400 });
    await point(180, 20, 2);
    window.toplevel.move(seat, await press());
    await untilEqual(
      async () => {
        await desktop.input.moveTo(1099, 140);
        await desktop.input.moveTo(1100, 140);
        return desktop.x.geometry(window.id);
      },
      { x: 740, y: 100, width: 400, height: 300 },
    );
    await desktop.input.release();
    await untilArea(desktop, window, { x: 920, y: 120, width: 200, height: 150 });
  });

  test('a window that is fullscreen on the other monitor has that scale, and comes back as it was', async () => {
    const { client, window } = await openScene(desktop, { x: 700 });
    await untilArea(desktop, window, { x: 700, width: 200 });
    window.toplevel.set_fullscreen((await outputsOf(client)).L.output);
    await untilEqual(() => [window.width, window.height], [320, 400]);
    window.toplevel.unset_fullscreen();
    await untilEqual(() => [window.width, window.height], [200, 150]);
    await untilArea(desktop, window, { x: 700, width: 200, height: 150 });
  });

  test('-check gives the densities, and a line only while the sizes differ', async () => {
    const check = (...lines) => runDaemon(desktop.display, ['-check', ...xrmOptions(...lines)]).output();
    const [plain, set] = (await Promise.all([check(), check('*monitorScales: L=2, absent=3')])).map(String);
    expect(plain).toMatch(
      /L +640x800, 192 dpi, scale 1\n +R +640x800, 96 dpi, scale 1\n.* 12to11.monitorScales: L=2, R=1\n/,
    );
    expect(set).toMatch(/192 dpi, scale 2\n.*\n +absent +named in monitorScales, but not in use now\n\n/);
  });

  test('GLOBAL_SCALE wins', async () => {
    await start({ GLOBAL_SCALE: '1' });
    expect(await outputsOf(await desktop.connect())).toMatchObject({
      L: { factor: 1, width: 640 },
      R: { x: 640 },
    });
  });
});

test('a reload and a new monitor take effect at once, a window stays on the screen, and the primary comes first', async () => {
  const XENVIRONMENT = join(temporaryDirectory(), 'resources');
  writeFileSync(XENVIRONMENT, '');
  const desktop = await startDesktop({ server: 'xorg', daemon: { env: { XENVIRONMENT } } });
  const xrandr = (line) => desktop.runX(['xrandr', ...line.split(' ')]).output();
  const { width, height } = await desktop.x.geometry(desktop.x.root);
  const window = await desktop.openToplevel(await desktop.connect(), { width: width - 200, height: 100 });
  await placeAt(desktop, window, 100, height - 150);
  writeFileSync(XENVIRONMENT, '*monitorScales: DUMMY0=2, DUMMY1=1.25');
  desktop.daemon.program.child.kill('SIGHUP');
  await untilEqual(async () => {
    const area = await desktop.x.geometry(window.id);
    return [area.height, area.x >= 0 && area.x + area.width <= width && area.y + area.height <= height];
  }, [200, true]);

  await xrandr('--newmode small 36 800 800 800 800 600 600 600 600');
  await xrandr('--addmode DUMMY1 small');
  await xrandr('--output DUMMY1 --mode small --right-of DUMMY0 --primary');
  await untilEqual(
    async () => Object.entries(await outputsOf(await desktop.connect())),
    [
      ['DUMMY1', expect.objectContaining({ factor: 2, x: width / 2, width: 640, height: 480 })],
      ['DUMMY0', expect.objectContaining({ factor: 2, x: 0, width: width / 2 })],
    ],
  );
});
