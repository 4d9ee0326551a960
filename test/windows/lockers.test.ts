import { layers, openLayer } from '#test/desktop/layer-surface';
import { attach, until, untilEqual, useDesktop, type Desktop } from '#test/harness/index';
import { createPopup, openPopup, transientsOf, untilState } from './support';

const [width, height] = [800, 600];
const [lockColour, yellow, green] = [0x2050a0, 0xeeee00, 0x20c020];
const overlay = { layer: layers.overlay, size: [60, 40], anchor: 5, paint: 0xff000000 + green };

/** Like a locker, but it never raises itself again. `remove` takes it away. */
async function cover({ x }: Desktop, options = {}) {
  const id = x.createWindow({ width, height, overrideRedirect: 1, backgroundPixel: lockColour, ...options });
  x.client.MapWindow(id);
  await x.sync();
  return { id, remove: () => x.client.DestroyWindow(id) };
}

async function isAbove({ x }: Desktop, window: number, other: number) {
  const stack = await x.children();
  return stack.indexOf(window) > stack.indexOf(other);
}

async function openOverflow(desktop: Desktop, window) {
  const known = await transientsOf(desktop, window.id);
  const surface = window.client.global('wl_compositor').create_surface();
  window.client.global('wl_subcompositor').get_subsurface(surface, window.surface).set_position(-30, 10);
  attach(surface, { width: 60, height: 40, paint: 0xff000000 + yellow });
  surface.commit();
  window.xdgSurface.set_window_geometry(0, 0, window.width, window.height);
  window.surface.commit();
  return until(async () => (await transientsOf(desktop, window.id)).find((id) => !known.includes(id)));
}

describe.each([
  ['openbox', false],
  ['openbox', true],
  ['i3', false],
  ['kwin', false],
  ['none', false],
] as const)('under %s, with picom: %s', (windowManager, picom) => {
  const desktop = useDesktop({ width, height, windowManager, picom });

  test('what appears while the screen is locked stays beneath, and shows afterwards', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client);
    await untilState(window, 'activated');
    const locker = await cover(desktop);
    const popup = await openPopup(desktop, window);
    // Under KWin the window itself grows around such a subsurface.
    const overflows = windowManager === 'kwin' ? [] : [await openOverflow(desktop, window)];
    const notice = await openLayer(desktop, client, overlay);
    for (const id of [popup.id, ...overflows, notice.id])
      expect(await isAbove(desktop, id, locker.id)).toBe(false);
    // Once this shows, a compositing manager has painted the earlier windows too.
    const last = await cover(desktop, { x: 700, y: 500, width: 20, height: 20, backgroundPixel: green });
    await untilEqual(() => desktop.x.screenPixel(last.id, 5, 5), green);
    await untilEqual(() => desktop.x.screenPixel(notice.id, 5, 5), lockColour);
    locker.remove();
    await untilEqual(() => desktop.x.screenPixel(notice.id, 5, 5), green);
    await untilEqual(() => desktop.x.screenPixel(popup.id, 70, 50), yellow);
  });
});

describe('under openbox', () => {
  const desktop = useDesktop({ width, height });

  test('a locker closes our window menu, and its grab raises no overflow window', async () => {
    const window = await desktop.openToplevel(await desktop.connect());
    const seat = window.client.global('wl_seat');
    const pointer = seat.get_pointer();
    await untilState(window, 'activated');
    const overflow = await openOverflow(desktop, window);
    const before = await transientsOf(desktop, window.id);
    await desktop.input.moveTo(100, 100, window.id);
    await desktop.input.press(3);
    window.toplevel.show_window_menu(seat, (await pointer.next('button')).serial, 100, 100);
    const menu = await until(async () =>
      (await transientsOf(desktop, window.id)).find((id) => !before.includes(id)),
    );
    await desktop.input.release(3);
    expect(await desktop.x.isViewable(menu)).toBe(true);
    const locker = await cover(desktop);
    await untilEqual(() => desktop.x.isViewable(menu), false);
    expect(await desktop.x.call('GrabKeyboard', locker.id, 0, 0, 1, 1)).toBe(0);
    const notice = await openLayer(desktop, window.client, overlay);
    for (const id of [overflow, notice.id]) expect(await isAbove(desktop, id, locker.id)).toBe(false);
    locker.remove();
  });

  test('a daemon that starts later stays beneath, even if the locker leaves a pixel free', async () => {
    const locker = await cover(desktop, { x: 1, y: 1, width: width - 2, height: height - 2 });
    const daemon = await desktop.startDaemon();
    const notice = await openLayer(desktop, await daemon.connect(), overlay);
    expect(await isAbove(desktop, notice.id, locker.id)).toBe(false);
    locker.remove();
  });

  test.each<[string, () => Promise<{ id: number; remove?: () => void }>]>([
    ["an X program's menu", () => cover(desktop, { width: 200 })],
    [
      'our own overlay',
      async () => openLayer(desktop, await desktop.connect(), { ...overlay, size: [0, 0], anchor: 15 }),
    ],
    [
      'wallpaper',
      async () => {
        const wallpaper = await cover(desktop);
        desktop.x.client.ConfigureWindow(wallpaper.id, { stackMode: 1 });
        return wallpaper;
      },
    ],
    [
      'wallpaper with an overlay of ours beneath it',
      async () => {
        const { id: ours } = await openLayer(desktop, await desktop.connect(), overlay);
        const id = desktop.x.createWindow({ width, height, overrideRedirect: 1 });
        for (const window of [id, ours]) desktop.x.client.ConfigureWindow(window, { stackMode: 1 });
        desktop.x.client.MapWindow(id);
        return { id, remove: () => desktop.x.client.DestroyWindow(id) };
      },
    ],
    [
      'an overlay that takes no input',
      async () => {
        const shape = await desktop.x.extension('shape');
        const id = desktop.x.createWindow({ width, height, overrideRedirect: 1 });
        shape.Rectangles(shape.Op.Set, shape.Kind.Input, id, 0, 0, []);
        desktop.x.client.MapWindow(id);
        return { id, remove: () => desktop.x.client.DestroyWindow(id) };
      },
    ],
  ])('%s is no locker', async (_, open) => {
    const other = await open();
    await desktop.x.sync();
    const notice = await openLayer(desktop, await desktop.connect(), overlay);
    expect(await isAbove(desktop, notice.id, other.id)).toBe(true);
    other.remove?.();
  });
});

describe.each(['i3', 'icewm'] as const)('under %s', (windowManager) => {
  const desktop = useDesktop({ width, height, windowManager });

  test('the override-redirect frame of a fullscreen window is no locker', async () => {
    const window = await desktop.openToplevel(await desktop.connect());
    window.toplevel.set_fullscreen(null);
    await untilState(window, 'fullscreen');
    createPopup(window);
    await untilEqual(() => desktop.x.screenPixel(window.id, 50, 50), yellow);
  });
});
