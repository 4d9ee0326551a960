import { attach, onCleanUp, until, useDesktop } from '#test/harness/index';
import { evdev, focusElsewhere, openScene, park, story } from './scene';

const desktop = useDesktop({ server: 'xorg' });

/** Whether some program holds the pointer. */
async function pointerIsGrabbed() {
  const status = await desktop.x.call('GrabPointer', desktop.x.root, 0, 0, 1, 1, 0, 0, 0);
  await desktop.x.call('UngrabPointer', 0);
  return status !== 0;
}

describe('a grabbing popup', () => {
  /** It covers 250,150 to 350,250 of the root window. */
  function openMenu({ client, window, seat }, serial: number) {
    const base = client.global('xdg_wm_base');
    const positioner = base.create_positioner();
    positioner.set_size(100, 100);
    positioner.set_anchor_rect(150, 50, 100, 100);
    const surface = client.global('wl_compositor').create_surface();
    const xdgSurface = base.get_xdg_surface(surface).on('configure', (configure) => {
      xdgSurface.ack_configure(configure.serial);
      attach(surface, { width: 100, height: 100, paint: 0xffffffff });
      surface.commit();
    });
    const popup = xdgSurface.get_popup(window.xdgSurface, positioner);
    popup.grab(seat, serial);
    surface.commit();
    return { popup, surface };
  }

  async function openWithMenu() {
    const scene = await openScene(desktop);
    await scene.point(10, 10);
    const menu = openMenu(scene, await scene.press());
    await scene.keyboard.next('enter', ({ surface }) => surface === menu.surface);
    await scene.client.roundtrip();
    return { ...scene, menu };
  }

  test('has the keyboard, takes the press that opened it, and gives both back', async () => {
    const { menu, pointer, keyboard, surface } = await openWithMenu();
    await desktop.input.moveTo(320, 160);
    await pointer.next('enter', ({ surface }) => surface === menu.surface);
    await desktop.input.release();
    await desktop.input.tap('a');
    await keyboard.next('key', ({ key }) => key === evdev.a);
    expect(story(pointer, /motion|button|enter|leave/).at(-1)).toBe(`button ${evdev.left} 0`);
    keyboard.forget();
    menu.popup.destroy();
    expect(await keyboard.next('enter')).toMatchObject({ surface });
    await until(async () => !(await pointerIsGrabbed()));
  });

  test('gets the pointer that came to its place before it did', async () => {
    const scene = await openScene(desktop);
    await scene.point(10, 10);
    const serial = await scene.press();
    await scene.point(220, 60);
    const menu = openMenu(scene, serial);
    const entered = await scene.pointer.next('enter', ({ surface }) => surface === menu.surface);
    expect(entered).toMatchObject({ surface_x: 70, surface_y: 10 });
  });

  test("survives a click on its client's window, but not one elsewhere", async () => {
    const { client, menu, press, point } = await openWithMenu();
    await desktop.input.release();
    await point(20, 20);
    await press();
    await desktop.input.release();
    await client.roundtrip();
    expect(menu.popup.all('popup_done')).toEqual([]);
    await park(desktop);
    await desktop.input.click();
    await menu.popup.next('popup_done');
  });

  test('takes touches, and is dismissed by one elsewhere', async () => {
    const { client, seat, menu } = await openWithMenu();
    const touch = seat.get_touch();
    await desktop.input.release();
    await client.roundtrip();
    const screen = desktop.devices.touch;
    await screen.down(1, 320, 200);
    await screen.up(1);
    expect(await touch.next('down')).toMatchObject({ surface: menu.surface, x: 70, y: 50 });
    await touch.next('up');
    await screen.down(2, 900, 700);
    await screen.up(2);
    await menu.popup.next('popup_done');
  });

  test('is dismissed when the focus leaves', async () => {
    const { menu } = await openWithMenu();
    await desktop.input.release();
    onCleanUp(await focusElsewhere(desktop));
    await menu.popup.next('popup_done');
  });

  test('is refused with a serial that the client never had', async () => {
    const { popup } = openMenu(await openScene(desktop), 0x7fff0000);
    await popup.next('popup_done');
    expect(await pointerIsGrabbed()).toBe(false);
  });
});

describe.each([
  ['the window manager', {}],
  ['us', { USE_BUILTIN_RESIZE: '1' }],
])('a resize by %s', (_, env) => {
  test('follows the button until it is released, and then the pointer is back', async () => {
    await desktop.startDaemon({ env });
    const { window, seat, pointer, point, press } = await openScene(desktop);
    await point(190, 140);
    window.toplevel.resize(seat, await press(), window.toplevel.enums.resize_edge.bottom_right);
    await pointer.next('leave');
    await until(async () => {
      await desktop.input.moveTo(341, 270);
      await desktop.input.moveTo(340, 270);
      return window.width === 250 && window.height === 180;
    });
    await desktop.input.release();
    await point(20, 20);
    await until(() => !window.states.includes('resizing'));
    expect(await pointerIsGrabbed()).toBe(false);
  });
});

test('a move with the serial of a button that is up again is ignored', async () => {
  const { client, window, seat, pointer, point, press } = await openScene(desktop);
  await point(10, 10);
  const serial = await press();
  await desktop.input.release();
  await pointer.next('button', ({ state }) => state === 0);
  window.toplevel.move(seat, serial);
  await client.roundtrip();
  await point(60, 60);
  expect(await desktop.x.geometry(window.id)).toMatchObject({ x: 100, y: 100 });
  expect(pointer.all('leave')).toEqual([]);
});
