import { startDesktop, until, untilEqual, useDesktop } from '#test/harness/index';
import { evdev, focusElsewhere, keymapText, openScene, story } from '#test/input/scene';
import { connectDataClient, paste } from '#test/selection/data-client';
import { createPopup, openPopup, requestToken, untilState, untilUnfocused } from '#test/windows/support';
import { bwrap, confinedOn } from './sandbox';

const desktop = useDesktop();
const box = confinedOn(desktop);
const text = 'text/plain;charset=utf-8';

describe('who is confined', () => {
  const mayCapture = async (wrapper, on = desktop) =>
    String(await on.runWayland([...wrapper, 'wayland-info']).output()).includes('screencopy');

  test('a program in another PID namespace is, and the log says so once', async () => {
    expect([await mayCapture(bwrap), await mayCapture(bwrap)]).toEqual([false, false]);
    await untilEqual(() => desktop.daemon.stderr.match(/wayland-info is confined.*"containers"/g)?.length, 1);
  });

  test('one with only its own mounts and users is not', async () => {
    expect(await mayCapture(['bwrap', '--unshare-user', '--dev-bind', '/', '/'])).toBe(true);
  });

  test('privilegedProtocols: containers trusts a namespace, but no security context', async () => {
    const own = await startDesktop({ daemon: { args: ['-xrm', '*privilegedProtocols: Containers'] } });
    expect(await mayCapture(bwrap, own)).toBe(true);
    expect(JSON.stringify((await confinedOn(own).connect()).globals)).not.toContain('screencopy');
  });
});

describe.each([
  ['wl_data_device_manager', 'CLIPBOARD'],
  ['zwp_primary_selection_device_manager_v1', 'PRIMARY'],
])('%s', (protocol, selection) => {
  async function openEditor() {
    const data = await connectDataClient(box, protocol);
    const keyboard = data.client.global('wl_seat').get_keyboard();
    const window = await desktop.openToplevel(data.client);
    await keyboard.next('enter');
    return { ...data, keyboard, window };
  }

  test('tells of a copy only with the focus, and before the keyboard and the click that bring it', async () => {
    const { client, device, keyboard, window, offerOf } = await openEditor();
    const pointer = client.global('wl_seat').get_pointer();
    await focusElsewhere(desktop);
    await keyboard.next('leave');
    device.forget();
    const other = await connectDataClient(desktop, protocol);
    await other.copy({ [text]: 'secret' });
    await client.roundtrip();
    expect(device.events).toEqual([]);

    client.log.length = 0;
    await desktop.input.moveTo(20, 20, window.id);
    await desktop.input.click();
    await Promise.all([pointer.next('button'), keyboard.next('enter')]);
    const order = client.log.filter(({ object }) => object === device || object === keyboard);
    expect(order.map(({ name }) => name).slice(0, 3)).toEqual(['data_offer', 'selection', 'enter']);
    const offer = await offerOf(text);
    expect(String(await paste(offer, text))).toBe('secret');

    await focusElsewhere(desktop);
    await keyboard.next('leave');
    expect(await paste(offer, text)).toHaveLength(0);
  });

  test("takes a copy only with the focus, and never clears another's without", async () => {
    const { client, device, keyboard, copy } = await openEditor();
    const other = await connectDataClient(desktop, protocol);
    await copy({ [text]: 'mine' });
    expect(String(await paste(await other.offerOf(text), text))).toBe('mine');
    await focusElsewhere(desktop);
    await keyboard.next('leave');
    const kept = await other.copy({ 'a/kept': '' });
    await (await copy({ 'a/stolen': '' })).next('cancelled');
    device.set_selection(null, (await client.display.sync().next('done')).callback_data);
    await client.roundtrip();
    await other.client.roundtrip();
    expect(kept.all('cancelled')).toEqual([]);
    expect(await desktop.x.selectionOwner(selection)).not.toBe(0);
  });

  test('keeps a copy through an attach, which does not make a refused one count', async () => {
    const [copier, thief] = [await openEditor(), await connectDataClient(box, protocol)];
    await copier.copy({ [text]: 'mine' });
    await thief.copy({ [text]: 'stolen' });
    await focusElsewhere(desktop);
    await desktop.daemon.detach();
    await desktop.daemon.attach(desktop.display);
    const reader = await connectDataClient(desktop, protocol);
    expect(String(await paste(await reader.offerOf(text), text))).toBe('mine');
  });
});

describe('a menu', () => {
  const isGrabbed = async () => {
    const status = await desktop.x.call('GrabPointer', desktop.x.root, 0, 0, 1, 1, 0, 0, 0);
    await desktop.x.call('UngrabPointer', 0);
    return status !== 0;
  };

  test('grabs after a click, but not again once the user has dismissed it', async () => {
    const { window, point, press } = await openScene(box);
    await point(20, 20);
    const grab = await press();
    await desktop.input.release();
    const { popup, destroy } = await openPopup(desktop, window, { grab });
    await until(isGrabbed);
    await desktop.input.moveTo(900, 700);
    await desktop.input.click();
    await popup.next('popup_done');
    destroy();
    await createPopup(window, { grab }).popup.next('popup_done');
  });

  test('does not grab for the mere focus, or for a key from before the user left', async () => {
    const { window, keyboard } = await openScene(box);
    const first = createPopup(window, { grab: keyboard.last('enter').serial });
    await first.popup.next('popup_done');
    first.destroy();
    await desktop.input.tap('a');
    const { serial } = await keyboard.next('key');
    await focusElsewhere(desktop);
    await keyboard.next('leave');
    keyboard.forget();
    await createPopup(window, { grab: serial }).popup.next('popup_done');
    await desktop.input.tap('Shift_L', 'b');
    await window.client.roundtrip();
    expect(keyboard.events).toEqual([]);
  });

  test('lets clicks through while the user works elsewhere', async () => {
    const { window } = await openScene(box);
    const { id } = await openPopup(desktop, window, { at: [190, 10, 10, 10] });
    await desktop.input.moveTo(40, 20, id);
    const isUnderPointer = async () => (await desktop.x.call('QueryPointer', desktop.x.root)).child === id;
    await until(isUnderPointer);
    await focusElsewhere(desktop);
    await untilEqual(isUnderPointer, false);
  });
});

test('shortcuts are inhibited, and the pointer is locked or warped, only after a key or a click', async () => {
  const { client, seat, pointer, surface, point } = await openScene(box);
  await point(50, 50);
  const inhibitor = client
    .global('zwp_keyboard_shortcuts_inhibit_manager_v1')
    .inhibit_shortcuts(surface, seat);
  client.global('wp_pointer_warp_v1').warp_pointer(surface, pointer, 5, 5, pointer.last('enter').serial);
  const lock = client.global('zwp_pointer_constraints_v1').lock_pointer(surface, pointer, null, 2);
  await client.roundtrip();
  expect([inhibitor.events, lock.events, await desktop.input.position()]).toEqual([
    [],
    [],
    { x: 150, y: 150 },
  ]);
  await desktop.input.tap('a');
  await Promise.all([inhibitor.next('active'), lock.next('locked')]);
});

test('it learns neither of a key that is held as its window opens, nor of a keymap from meanwhile', async () => {
  await desktop.input.keyDown('b');
  const { client, keyboard } = await openScene(box);
  expect(keyboard.last('enter').keys).toHaveLength(0);
  await desktop.input.keyUp('b');
  await desktop.input.tap('a');
  await untilEqual(() => story(keyboard, /^key$/), [`key ${evdev.a} 1`, `key ${evdev.a} 0`]);

  const trusted = await openScene(desktop);
  await desktop.runX(['xmodmap', '-e', 'keycode 248 = U2603']).output();
  await desktop.input.tap('a');
  await until(() => keymapText(trusted.keyboard.last('keymap')).includes('2603'));
  expect(keymapText(await client.global('wl_seat').get_keyboard().next('keymap'))).not.toContain('2603');
});

describe('the focus', () => {
  const typeIn = async ({ keyboard }) => {
    await desktop.input.tap('a');
    return (await keyboard.next('key', ({ state }) => state === 1)).serial;
  };
  const activate = ({ client, surface }, token) =>
    client.global('xdg_activation_v1').activate(token, surface);
  const gtkSurfaceOf = ({ client, surface }) => client.global('gtk_shell1').get_gtk_surface(surface);

  test.each([
    [
      'a token for its last key',
      async (scene, serial) => activate(scene, await requestToken(scene.client, serial)),
    ],
    ['a made-up startup id', (scene) => activate(scene, 'launcher_TIME2000000000')],
    ["GTK's present", (scene) => gtkSurfaceOf(scene).present(2000000000)],
    ["GTK's request_focus", (scene) => gtkSurfaceOf(scene).request_focus('launcher_TIME2000000000')],
  ])('is not taken back with %s', async (_, steal) => {
    const scene = await openScene(box);
    const serial = await typeIn(scene);
    await focusElsewhere(desktop);
    await untilUnfocused(scene.window);
    const { x } = desktop;
    const userTime = await until(() => x.numbers(scene.window.id, '_NET_WM_USER_TIME'));
    await steal(scene, serial);
    await until(async () =>
      (await x.atoms(scene.window.id, '_NET_WM_STATE')).includes('_NET_WM_STATE_DEMANDS_ATTENTION'),
    );
    expect(await x.focusedWindow()).not.toBe(scene.window.id);
    expect(await x.numbers(scene.window.id, '_NET_WM_USER_TIME')).toEqual(userTime);
  });

  test('is not taken back with its own old token, for that window or another', async () => {
    const { x } = desktop;
    const scene = await openScene(box);
    const { client, window } = scene;
    const other = await desktop.openToplevel(client);
    await untilState(other, 'activated');
    await x.focus(window.id);
    await untilState(other, 'activated', false);
    await untilState(window, 'activated');
    const serial = await typeIn(scene);
    const tokens = [await requestToken(client, serial), await requestToken(client, serial)];
    await focusElsewhere(desktop);
    await untilUnfocused(window);
    const look = async () => [
      await x.focusedWindow(),
      await x.numbers(window.id, '_NET_WM_USER_TIME'),
      await x.numbers(other.id, '_NET_WM_USER_TIME'),
    ];
    const before = await look();
    activate(window, tokens[0]);
    activate(other, tokens[1]);
    await until(async () =>
      (await x.atoms(other.id, '_NET_WM_STATE')).includes('_NET_WM_STATE_DEMANDS_ATTENTION'),
    );
    expect(await look()).toEqual(before);
  });

  test('comes with the token of a program that the user acted in', async () => {
    const browser = await openScene(box);
    const terminal = await openScene(desktop, { x: 500 });
    activate(browser, await requestToken(terminal.client, await typeIn(terminal)));
    await untilEqual(() => desktop.x.focusedWindow(), browser.window.id);
  });

  test('is not taken by becoming fullscreen, which waits for it', async () => {
    const { client, window } = await openScene(box);
    await focusElsewhere(desktop);
    await untilState(window, 'activated', false);
    window.toplevel.set_fullscreen(null);
    await client.roundtrip();
    expect(window.states).toEqual([]);
    await desktop.x.focus(window.id);
    await untilState(window, 'fullscreen');
  });
});

test('wl-copy and wl-paste work in bwrap, since they open a window for the focus', async () => {
  box.runWayland(['wl-copy', '--foreground', 'boxed']);
  await until(() => desktop.x.selectionOwner('CLIPBOARD'));
  expect(String(await box.runWayland(['wl-paste', '-n']).output())).toBe('boxed');
});
