import { attach, commitFrame, startDesktop, until, untilEqual, useDesktop } from '#test/harness/index';
import { positionerFor } from '#test/windows/support';
import { bottom, createLayer, layers, left, openLayer, right, top } from './layer-surface';

const [width, height] = [1024, 768];
const bar = { size: [0, 30], anchor: top | left | right, zone: 30 };
const [blue, red, green] = [0x2060c0, 0xc02020, 0x20c020];
const opaque = (colour) => 0xff000000 + colour;

describe.each(['openbox', 'i3', 'xfwm4', 'kwin'])('under %s', (windowManager) => {
  const desktop = useDesktop({ width, height, windowManager });
  const untilPixel = (x, y, colour) => untilEqual(() => desktop.x.pixel(desktop.x.root, x, y), colour);

  test('a bar reserves its edge, and it and a notice yield to fullscreen; wallpaper lies behind all', async () => {
    const client = await desktop.connect();
    await openLayer(desktop, client, {
      layer: layers.background,
      anchor: 15,
      zone: -1,
      paint: opaque(0x303030),
    });
    await untilPixel(500, 400, 0x303030);
    const { id } = await openLayer(desktop, client, bar);
    await untilEqual(() => desktop.x.geometry(id), { x: 0, y: 0, width, height: 30 });
    expect(await desktop.x.atoms(id, '_NET_WM_WINDOW_TYPE')).toEqual(['_NET_WM_WINDOW_TYPE_DOCK']);
    expect(await desktop.x.numbers(id, '_NET_WM_STRUT_PARTIAL')).toEqual([
      0,
      0,
      30,
      0,
      0,
      0,
      0,
      0,
      0,
      width - 1,
      0,
      0,
    ]);
    const notice = await openLayer(desktop, client, {
      size: [100, 50],
      anchor: top | right,
      margin: [5, 10, 0, 0],
      paint: opaque(green),
    });
    await untilEqual(() => desktop.x.geometry(notice.id), { x: width - 110, y: 35, width: 100, height: 50 });

    const window = await desktop.openToplevel(client, { paint: opaque(red) });
    window.toplevel.set_maximized();
    await untilPixel(500, 60, red);
    await untilPixel(500, 29, blue);
    await untilPixel(width - 50, 60, green);
    window.toplevel.set_fullscreen(null);
    await untilPixel(500, 10, red);
    await untilPixel(width - 50, 60, red);
    window.toplevel.unset_fullscreen();
    await untilPixel(500, 10, blue);
    await untilPixel(width - 50, 60, green);
  });

  test.each([
    ['bottom', 'background'],
    ['overlay', 'top'],
  ])('the %s layer lies over the %s one, whichever comes first', async (upper, lower) => {
    const client = await desktop.connect();
    const open = (layer, colour, side) =>
      openLayer(desktop, client, { layer: layers[layer], size: [side, side], paint: opaque(colour) });
    const first = await open(upper, green, 100);
    await open(lower, red, 200);
    await untilPixel(width / 2 - 80, height / 2, red);
    await untilPixel(width / 2, height / 2, green);
    first.role.destroy();
    await untilPixel(width / 2, height / 2, red);
    await open(upper, blue, 100);
    await untilPixel(width / 2, height / 2, blue);
  });

  test.each([
    ['an exclusive', 1],
    ['an on-demand', 2],
  ])('%s launcher takes the keys, and gives them back', async (_, interactivity) => {
    const client = await desktop.connect();
    const keyboard = client.global('wl_seat').get_keyboard();
    const window = await desktop.openToplevel(client);
    const untilFocused = ({ surface }) => until(() => keyboard.last('enter')?.surface === surface);
    await untilFocused(window);
    const launcher = await openLayer(desktop, client, { size: [300, 200], keyboard: interactivity });
    await untilFocused(launcher);
    await desktop.input.type('a');
    await keyboard.next('key', ({ state }) => state === 0);
    expect(keyboard.last('enter').surface).toBe(launcher.surface);
    launcher.role.destroy();
    await untilFocused(window);
  });
});

test("without a compositing manager, the wallpaper shows through a bar's clear parts; and a bar that is moved is put right", async () => {
  const desktop = await startDesktop({ width, height });
  const client = await desktop.connect();
  await openLayer(desktop, client, { layer: layers.background, anchor: 15, zone: -1, paint: opaque(green) });
  const { id } = await openLayer(desktop, client, { ...bar, paint: (x) => (x < 100 ? opaque(red) : 0) });
  await untilEqual(
    () => Promise.all([50, 500].map((x) => desktop.x.pixel(desktop.x.root, x, 10))),
    [red, green],
  );
  await desktop.x.call('ConfigureWindow', id, { y: 200 });
  await desktop.x.sync();
  await client.roundtrip();
  await untilEqual(() => desktop.x.geometry(id), { x: 0, y: 0, width, height: 30 });
});

describe('under openbox', () => {
  const desktop = useDesktop({ width, height, windowManager: 'openbox' });

  test("bars stack inwards from X's own panel, and move up when one goes", async () => {
    const { x } = desktop;
    const panel = x.createWindow({ width, height: 20 });
    await x.setProperty(panel, '_NET_WM_WINDOW_TYPE', 'ATOM', [await x.atom('_NET_WM_WINDOW_TYPE_DOCK')]);
    await x.setProperty(panel, '_NET_WM_STRUT', 'CARDINAL', [0, 0, 20, 0]);
    await x.call('MapWindow', panel);
    const client = await desktop.connect();
    const first = await openLayer(desktop, client, bar);
    const second = await openLayer(desktop, client, { ...bar, margin: [4, 0, 0, 0] });
    const untilAt = ({ id }, y) => untilEqual(async () => (await x.geometry(id)).y, y);
    await untilAt(first, 20);
    await untilAt(second, 54);
    await untilEqual(async () => (await x.numbers(x.root, '_NET_WORKAREA'))[1], 84);
    await x.call('DestroyWindow', panel);
    first.role.destroy();
    await untilAt(second, 4);
  });

  test('a surface that changes its layer keeps its picture, and the bottom layer is under windows', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client, { paint: opaque(red) });
    const { role, surface } = await openLayer(desktop, client, { layer: layers.overlay, anchor: 15 });
    await untilEqual(() => desktop.x.screenPixel(window.id, 10, 10), blue);
    role.set_layer(layers.bottom);
    surface.commit();
    await untilEqual(() => desktop.x.screenPixel(window.id, 10, 10), red);
    await untilEqual(() => desktop.x.pixel(desktop.x.root, width - 1, height - 1), blue);
  });

  test('a new surface on the bottom layer lies under every window', async () => {
    const client = await desktop.connect();
    const windows = [await desktop.openToplevel(client), await desktop.openToplevel(client)];
    const { id } = await openLayer(desktop, client, { layer: layers.bottom, anchor: 15 });
    await untilEqual(
      () => desktop.x.numbers(desktop.x.root, '_NET_CLIENT_LIST_STACKING'),
      [id, ...windows.map((window) => window.id)],
    );
  });

  test('a transparent overlay shows the desktop and takes the pointer, without a compositing manager', async () => {
    const client = await desktop.connect();
    const pointer = client.global('wl_seat').get_pointer();
    const window = await desktop.openToplevel(client, { paint: opaque(red) });
    const { surface } = createLayer(client, { layer: layers.overlay, anchor: 15, paint: 0x20202020 });
    await desktop.input.moveTo(10, 10, window.id);
    await until(() => pointer.last('enter')?.surface === surface);
    expect(await desktop.x.screenPixel(window.id, 10, 10)).toBe(red);
  });

  test('a bar gets the keys only by a click, and only if it asks; its popup may lie over it', async () => {
    const client = await desktop.connect();
    const keyboard = client.global('wl_seat').get_keyboard();
    const pointer = client.global('wl_seat').get_pointer();
    const { id, role, surface } = await openLayer(desktop, client, {
      size: [0, 30],
      anchor: bottom | left | right,
      zone: 30,
    });
    await desktop.input.moveTo(10, 10, id);
    await desktop.input.click();
    await pointer.next('button', ({ state }) => state === 0);
    expect(keyboard.all('enter')).toEqual([]);
    role.set_keyboard_interactivity(2);
    await commitFrame(surface);
    await desktop.input.click();
    expect((await keyboard.next('enter')).surface).toBe(surface);

    const menu = client.global('wl_compositor').create_surface();
    const xdgSurface = client.global('xdg_wm_base').get_xdg_surface(menu);
    const positioner = positionerFor(client, { size: [80, 100], at: [0, 0, 10, 10], adjustments: 2 });
    const popup = xdgSurface.get_popup(null, positioner);
    role.get_popup(popup);
    menu.commit();
    expect(await popup.next('configure')).toMatchObject({ y: -70, height: 100 });
  });

  test.each([
    [
      'keeps the corner of the size that it set',
      bottom | right,
      [200, 100],
      { x: width - 200, y: height - 100 },
    ],
    ['is centred between two anchors', top | left | right, [0, 100], { x: (width - 50) / 2, y: 0 }],
  ])('a surface with a smaller buffer %s', async (_, anchor, size, corner) => {
    const { id, surface } = await openLayer(desktop, await desktop.connect(), { anchor, size });
    attach(surface, { width: 50, height: 40 });
    surface.commit();
    await untilEqual(() => desktop.x.geometry(id), { ...corner, width: 50, height: 40 });
  });

  test('other windows are left alone when the last user of the protocol goes', async () => {
    const client = await desktop.connect();
    const { id, role } = await openLayer(desktop, client, bar);
    const window = await desktop.openToplevel(client);
    role.destroy();
    client.global('zwlr_layer_shell_v1').destroy();
    await until(async () => !(await desktop.x.numbers(desktop.x.root, '_NET_CLIENT_LIST')).includes(id));
    await desktop.openToplevel(await desktop.connect());
    expect(await desktop.x.isViewable(window.id)).toBe(true);
    expect(desktop.daemon.stderr).not.toContain('restarting');
  });

  const surfaceError = (code) => ({ interface: 'zwlr_layer_surface_v1', code });
  test.each([
    ['a side of 0 without both anchors', surfaceError(1), { size: [0, 10], anchor: left }, () => {}],
    ['an unknown anchor', surfaceError(2), { anchor: 16 }, () => {}],
    ['an unknown interactivity', surfaceError(3), { anchor: 15, keyboard: 3 }, () => {}],
    [
      'an exclusive edge without its anchor',
      surfaceError(4),
      bar,
      ({ role, surface }) => (role.set_exclusive_edge(bottom), surface.commit()),
    ],
    ['an unknown serial', surfaceError(0), bar, ({ role }) => role.ack_configure(0)],
    ['an unknown layer', { interface: 'zwlr_layer_shell_v1', code: 1 }, { layer: 4 }, () => {}],
    [
      'a second role',
      { interface: 'zwlr_layer_shell_v1', code: 0 },
      bar,
      ({ client, surface }) => client.global('zwlr_layer_shell_v1').get_layer_surface(surface, null, 0, ''),
    ],
  ])('%s is an error', async (_, expected, options, misuse) => {
    const client = await desktop.connect();
    misuse(createLayer(client, options));
    expect(await client.protocolError()).toMatchObject(expected);
  });

  test('a surface that has a buffer is refused', async () => {
    const client = await desktop.connect();
    const surface = client.global('wl_compositor').create_surface();
    attach(surface, { width: 1, height: 1 });
    client.global('zwlr_layer_shell_v1').get_layer_surface(surface, null, 0, '');
    expect(await client.protocolError()).toMatchObject({ interface: 'zwlr_layer_shell_v1', code: 2 });
  });
});
