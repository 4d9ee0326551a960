import { join } from 'node:path';
import { attach, startDesktop, until, untilEqual, useDesktop } from '#test/harness/index';
import { body, openPopup, placeAt, withShadow } from './support';

describe.each([
  ['openbox', {}],
  ['openbox with picom', { picom: true }],
  ['no window manager', { windowManager: 'none' }],
])('where %s leaves the shadow out', (_, options) => {
  const desktop = useDesktop({ width: 1024, height: 768, ...options });

  test("the window's outermost pixels stand in for the handles in the shadow", async () => {
    const window = await desktop.openToplevel(await desktop.connect(), { prepare: withShadow });
    const pointer = window.client.global('wl_seat').get_pointer();
    await placeAt(desktop, window, 300, 300);
    const position = () => pointer.events.findLast(({ args }) => 'surface_x' in args)?.args;
    // The geometry is 200 by 150, at 20, 20 in the surface.
    for (const [x, y, surface_x, surface_y] of [
      [100, 70, 120, 90],
      [0, 70, 16, 90],
      [4, 70, 24, 90],
      [196, 70, 220, 90],
      [100, 3, 120, 19],
      [199, 149, 223, 173],
    ]) {
      await desktop.input.moveTo(x, y, window.id);
      await untilEqual(position, expect.objectContaining({ surface_x, surface_y }));
    }
  });

  test.each(['gtk3', 'gtk4'])('%s is resized by its corner', async (toolkit) => {
    const { x, input } = desktop;
    const command = ['/usr/bin/python3', join(__dirname, '../programs/menu-program.py'), toolkit];
    const program = desktop.runWayland(command, { env: { WAYLAND_DEBUG: '1' } });
    const window = await x.waitForWindow({ title: 'menu program' });
    await program.until(() => /wl_surface.\d+\.enter/.test(program.stderr), 'the daemon knew where it is');
    const before = await x.geometry(window);
    await input.moveTo(before.width - 2, before.height - 2, window);
    await input.press();
    await input.moveBy(1, 1);
    await program.until(() => /\.resize\(.*, 10\)/.test(program.stderr), 'it asked to be resized');
    let step = 0;
    await until(async () => {
      await input.moveTo(before.x + before.width + 80 + (step++ % 2), before.y + before.height + 60);
      const { width, height } = await x.geometry(window);
      return width > before.width + 70 && height > before.height + 50;
    }, 'the window to grow');
  });
});

test.each([110, 120, 168, 216, 288])(
  'at %d dpi a window of any size is painted to its last pixel',
  async (dpi) => {
    const desktop = await startDesktop({
      width: 1001,
      height: 703,
      daemon: { env: { GLOBAL_SCALE: `${dpi / 96}` } },
    });
    const window = await desktop.openToplevel(await desktop.connect());
    const untilFilled = (width: number, height: number) =>
      untilEqual(
        async () => [
          await desktop.x.geometry(window.id),
          await desktop.x.pixel(window.id, width - 1, height - 1),
        ],
        [expect.objectContaining({ width, height }), body],
      );
    for (let side = 300; side < 307; side++) {
      await desktop.x.call('ConfigureWindow', window.id, { width: side + 100, height: side });
      await untilFilled(side + 100, side);
    }
    window.toplevel.set_maximized();
    await untilFilled(1001, 703);
  },
);

test('a size that one window manager leaves unanswered is asked of the next', async () => {
  const desktop = await startDesktop();
  const window = await desktop.openToplevel(await desktop.connect());
  await placeAt(desktop, window, 100, 100);
  window.followsConfigures = false;
  await desktop.windowManager.freeze();
  attach(window.surface, { width: 120, height: 90, paint: 0xff00ff00 });
  window.surface.commit();
  await untilEqual(() => desktop.x.pixel(window.id, 5, 5), 0x00ff00);
  await desktop.windowManager.stop('SIGKILL');
  await desktop.setWindowManager('openbox');
  await untilEqual(() => desktop.x.geometry(window.id), expect.objectContaining({ width: 120, height: 90 }));
});

describe.each(['picture', 'egl'])('without a compositing manager, under %s', (RENDERER) => {
  const desktop = useDesktop({ daemon: { env: { RENDERER } } });
  const white = 0xffffffff;
  const shadow = 0x20000000;

  test('a white menu on a white page has an outline', async () => {
    const window = await desktop.openToplevel(await desktop.connect(), { paint: white });
    await placeAt(desktop, window, 100, 100);
    const { surface, xdgSurface } = await openPopup(desktop, window);
    xdgSurface.set_window_geometry(6, 6, 80, 60);
    attach(surface, {
      width: 92,
      height: 72,
      paint: (x, y) => (x >= 6 && x < 86 && y >= 6 && y < 66 ? white : shadow),
    });
    surface.commit();
    // The menu is from 10 to 90 in the window.
    const row = () => Promise.all([8, 9, 10, 89, 90, 91].map((x) => desktop.x.screenPixel(window.id, x, 50)));
    await untilEqual(row, [0xffffff, 0, 0xffffff, 0xffffff, 0, 0xffffff]);
  });

  test('rounded corners show what is behind them', async () => {
    const client = await desktop.connect();
    await placeAt(
      desktop,
      await desktop.openToplevel(client, { width: 400, height: 400, paint: white }),
      0,
      0,
    );
    const window = await desktop.openToplevel(client, { prepare: withShadow });
    await placeAt(desktop, window, 100, 100);
    const opaque = client.global('wl_compositor').create_region();
    opaque.add(20, 28, 200, 142);
    window.surface.set_opaque_region(opaque);
    attach(window.surface, {
      width: 240,
      height: 190,
      paint: (x, y) => (x + y < 46 ? shadow : 0xff000000 + body),
    });
    window.surface.commit();
    await untilEqual(
      () => Promise.all([1, 7].map((at) => desktop.x.screenPixel(window.id, at, at))),
      [0xffffff, body],
    );
  });
});
