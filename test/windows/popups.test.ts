import { attach, untilEqual, useDesktop } from '#test/harness/index';
import {
  adjust,
  body,
  createPopup,
  openPopup,
  placeAt,
  positionerFor,
  pressIn,
  untilSettled,
} from './support';

const desktop = useDesktop({ width: 1024, height: 768 });

async function openParent() {
  const window = await desktop.openToplevel(await desktop.connect());
  await placeAt(desktop, window, 300, 200);
  await untilSettled(desktop, window, ({ x }) => x === 300);
  return window;
}

/** A menu and its submenu, opened by a click. */
async function openMenus() {
  const window = await openParent();
  const keyboard = window.client.global('wl_seat').get_keyboard();
  const grab = await pressIn(desktop, window, 150, 20);
  await desktop.input.release();
  const menu = await openPopup(desktop, window, { grab });
  const submenu = await openPopup(desktop, menu, { grab, at: [80, 0, 1, 1] });
  await untilEqual(() => keyboard.last('enter')?.surface, submenu.surface);
  return { window, menu, submenu, keyboard };
}

test('a popup follows its parent, and one without a grab takes no focus', async () => {
  const window = await openParent();
  const keyboard = window.client.global('wl_seat').get_keyboard();
  const { id, popup } = await openPopup(desktop, window);
  expect(popup.last('configure')).toEqual({ x: 10, y: 30, width: 80, height: 60 });
  await untilEqual(() => desktop.x.geometry(id), { x: 310, y: 230, width: 80, height: 60 });
  await desktop.x.move(window.id, 100, 100);
  await untilEqual(() => desktop.x.geometry(id), { x: 110, y: 130, width: 80, height: 60 });
  await desktop.input.tap('a');
  await keyboard.next('key');
  expect(keyboard.all('enter').map(({ surface }) => surface)).toEqual([window.surface]);
  expect([popup.all('configure').length, window.states]).toEqual([1, ['activated']]);
});

test('a reactive popup is constrained again when its parent moves', async () => {
  const window = await openParent();
  const { id, popup } = await openPopup(desktop, window, {
    at: [180, 0, 10, 10],
    adjustments: adjust.slideX,
    reactive: true,
  });
  await desktop.x.move(window.id, 824, 200);
  await untilEqual(() => popup.last('configure').x, 120);
  await untilEqual(async () => (await desktop.x.geometry(id)).x, 944);
});

test('reposition is answered with its token and a configure, and moves the window', async () => {
  const window = await openParent();
  const { id, popup, xdgSurface, client } = await openPopup(desktop, window);
  popup.reposition(positionerFor(client, { at: [50, 50, 10, 10], size: [30, 40] }), 77);
  await client.roundtrip();
  expect(client.eventNames(popup, xdgSurface).slice(-3)).toEqual([
    'xdg_popup.repositioned',
    'xdg_popup.configure',
    'xdg_surface.configure',
  ]);
  expect(popup.last('repositioned')).toEqual({ token: 77 });
  await untilEqual(() => desktop.x.geometry(id), { x: 350, y: 260, width: 30, height: 40 });
});

test('without a compositing manager, its transparent corners show what is behind it', async () => {
  const window = await openParent();
  const { id } = await openPopup(desktop, window, {
    paint: (x, y) => (x + y < 10 ? 0x20000000 : 0xffeeee00),
  });
  await untilEqual(() => Promise.all([2, 20].map((x) => desktop.x.screenPixel(id, x, 2))), [body, 0xeeee00]);
});

test('with one, it has its shadow', async () => {
  await desktop.setPicom(true);
  const window = await openParent();
  const { id, surface, xdgSurface } = await openPopup(desktop, window);
  xdgSurface.set_window_geometry(5, 5, 80, 60);
  attach(surface, { width: 90, height: 70, paint: 0x80000000 });
  surface.commit();
  await untilEqual(() => desktop.x.geometry(id), { x: 305, y: 225, width: 90, height: 70 });
  await untilEqual(() => desktop.x.screenPixel(id, 1, 1), 0x103060);
});

test("clicks on the client's own surfaces are delivered, and one elsewhere dismisses the menus from the top", async () => {
  const { window, menu, submenu, keyboard } = await openMenus();
  const { client } = window;
  for (const target of [menu, window]) {
    await pressIn(desktop, target, 5, 5);
    await desktop.input.release();
  }
  expect(client.eventNames(menu.popup, submenu.popup)).not.toContain('xdg_popup.popup_done');
  expect(window.states).toContain('activated');
  await desktop.input.moveTo(900, 700);
  await desktop.input.click();
  await menu.popup.next('popup_done');
  expect(client.log.filter(({ name }) => name === 'popup_done').map(({ object }) => object)).toEqual([
    submenu.popup,
    menu.popup,
  ]);
  await untilEqual(() => desktop.x.isViewable(menu.id), false);
  await untilEqual(() => keyboard.last('enter').surface, window.surface);
});

test('when a submenu closes, the grab and the keyboard return to its parent', async () => {
  const { menu, submenu, keyboard } = await openMenus();
  submenu.destroy();
  await untilEqual(() => keyboard.last('enter').surface, menu.surface);
  await desktop.input.moveTo(900, 700);
  await desktop.input.click();
  await menu.popup.next('popup_done');
});

test.each([
  ['another window takes the focus', async () => desktop.openToplevel(await desktop.connect())],
  ['their toplevel is minimized', (window) => window.toplevel.set_minimized()],
  ['their toplevel is unmapped', (window) => [window.surface.attach(null, 0, 0), window.surface.commit()]],
])('menus are dismissed when %s', async (_, act) => {
  const { window, menu } = await openMenus();
  await act(window);
  await expect(menu.popup.next('popup_done')).resolves.toEqual({});
});

test('a grab without a real serial is refused', async () => {
  const { popup } = createPopup(await openParent(), { grab: 987654 });
  await expect(popup.next('popup_done')).resolves.toEqual({});
});

test.each([
  ['leaves the screen', 3, { x: 190, y: 141 }],
  ['stays on the screen if it is as old as Qt 5', 2, { x: 111, y: 80 }],
])('a popup whose client names no adjustments %s', async (_, version, corner) => {
  const client = await desktop.connect();
  client.bind('xdg_wm_base', version);
  const window = await desktop.openToplevel(client);
  const { width, height } = await desktop.x.geometry(desktop.x.root);
  await placeAt(desktop, window, width - 200, height - 150);
  const { popup } = await openPopup(desktop, window, { at: [190, 140, 1, 1], adjustments: null });
  expect(popup.last('configure')).toEqual({ ...corner, width: 80, height: 60 });
});

test('a popup that keeps its size moves when its configure is acknowledged, with no commit', async () => {
  const { id, popup, xdgSurface, surface, client } = await openPopup(desktop, await openParent());
  surface.commit = () => {};
  popup.reposition(positionerFor(client, { at: [50, 50, 10, 10] }), 1);
  await untilEqual(() => xdgSurface.all('configure').length, 2);
  await untilEqual(() => desktop.x.geometry(id), { x: 350, y: 260, width: 80, height: 60 });
});
