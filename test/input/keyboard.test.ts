import { writeSync } from 'node:fs';
import { onCleanUp, until, untilEqual, useDesktop, wire } from '#test/harness/index';
import { evdev, focusElsewhere, keymapText, openFoot, openScene, story } from './scene';

const desktop = useDesktop({ server: 'xorg' });
const run = (...command) => desktop.runX(command).output();
const grabKeyboard = () => desktop.x.call('GrabKeyboard', desktop.x.root, 0, 0, 1, 1);
const ungrabKeyboard = () => desktop.x.call('UngrabKeyboard', 0);

async function useLayout(...args) {
  onCleanUp(() => run('setxkbmap', '-option', '', 'us'));
  await run('setxkbmap', ...args);
}

test('a keyboard gets a sealed keymap, then enter, then modifiers', async () => {
  const { client, seat } = await openScene(desktop);
  const keyboard = seat.get_keyboard();
  await client.roundtrip();
  expect(keyboard.events.map(({ name }) => name)).toEqual(['keymap', 'repeat_info', 'enter', 'modifiers']);
  const keymap = keyboard.last('keymap');
  expect(keymapText(keymap)).toMatch(/^xkb_keymap \{[^]*\0$/);
  expect(() => writeSync(keymap.fd, 'x', 0)).toThrow(/EPERM/);
});

test('a key comes before the modifiers that it changes', async () => {
  const { keyboard } = await openScene(desktop);
  keyboard.forget();
  const { keyboard: device } = desktop.devices;
  await device.press(evdev.shift + 8);
  await device.press(evdev.a + 8);
  await device.release(evdev.a + 8);
  await device.release(evdev.shift + 8);
  await untilEqual(
    () => story(keyboard, /^key$|modifiers/).slice(-6),
    ['key 42 1', 'modifiers 1 0 0 0', 'key 30 1', 'key 30 0', 'key 42 0', 'modifiers 0 0 0 0'],
  );
});

test("a held key is pressed once, and X's rate goes out as repeat_info", async () => {
  const { keyboard } = await openScene(desktop);
  onCleanUp(() => run('xset', 'r', 'on', 'r', 'rate', '660', '25'));
  await desktop.input.tap('b');
  await run('xset', 'r', 'rate', '20', '100');
  await untilEqual(() => keyboard.last('repeat_info'), { rate: 100, delay: 20 });

  const watcher = desktop.runX(['xinput', 'test', 'Virtual core XTEST keyboard']);
  keyboard.forget();
  await desktop.input.keyDown('a');
  await watcher.printed(/(key press +38[^]*){5}/);
  await desktop.input.keyUp('a');
  await untilEqual(() => story(keyboard, /^key$/), ['key 30 1', 'key 30 0']);

  await run('xset', 'r', 'off');
  await untilEqual(() => keyboard.last('repeat_info').rate, 0);
});

test("on a server with xrdp's keycodes, clients get evdev's numbers and a keymap to match", async () => {
  const { keyboard } = await openScene(desktop);
  await desktop.input.tap('a');
  onCleanUp(() => run('setxkbmap', '-rules', 'evdev', 'us'));
  await run('setxkbmap', '-rules', 'base', '-model', 'pc104', 'us');
  await until(() => keymapText(keyboard.last('keymap')).includes('xfree86'));
  const numbers = [...keymapText(keyboard.last('keymap')).matchAll(/^\s*<(.+)>\s*= (\d+);/gm)];
  expect(new Set(numbers.map(([, , number]) => number)).size).toBe(numbers.length);
  expect(numbers.find(([, name]) => name === 'UP')[2]).toBe('111');
  keyboard.forget();
  await run('xdotool', 'key', 'Up', 'Delete', 'a');
  await untilEqual(
    () => story(keyboard, /^key$/).filter((line) => line.endsWith(' 1')),
    ['key 103 1', 'key 111 1', 'key 30 1'],
  );
});

test('keys that are sent to a window are typed there with their modifiers, though it lacks the focus', async () => {
  const { keyboard, window } = await openScene(desktop);
  onCleanUp(await focusElsewhere(desktop));
  await keyboard.next('leave');
  keyboard.forget();
  await run('xdotool', 'type', '--window', String(window.id), 'A');
  await keyboard.next('leave');
  const told = story(keyboard, /^key$|modifiers/);
  const at = told.indexOf('key 30 1');
  expect(told.slice(at - 1, at + 2)).toEqual(['modifiers 1 0 0 0', 'key 30 1', 'key 30 0']);
});

test('the layout, its group and the locks follow the X server', async () => {
  const { keyboard } = await openScene(desktop);
  await useLayout('-layout', 'de,ru', '-option', 'grp:sclk_toggle');
  await until(() => /German[^]*Russian/.test(keymapText(keyboard.last('keymap'))));
  const scrollLock = 78;
  await desktop.input.tap(scrollLock);
  await desktop.input.tap('Caps_Lock');
  await untilEqual(() => story(keyboard, /modifiers/).at(-1), 'modifiers 0 0 2 1');
  await desktop.input.tap(scrollLock);
  await desktop.input.tap('Caps_Lock');
  await untilEqual(() => story(keyboard, /modifiers/).at(-1), 'modifiers 0 0 0 0');
});

test('keys and modifiers are read afresh with the focus', async () => {
  const { keyboard, window } = await openScene(desktop);
  await desktop.input.keyDown('Alt_L');
  await keyboard.next('key');
  onCleanUp(await focusElsewhere(desktop));
  await keyboard.next('leave');
  await desktop.input.keyUp('Alt_L');
  await desktop.input.keyDown('Shift_L');
  keyboard.forget();
  await desktop.x.focus(window.id);
  expect(wire.words((await keyboard.next('enter')).keys)).toEqual([evdev.shift]);
  expect(await keyboard.next('modifiers')).toMatchObject({ mods_depressed: 1 });
});

test('a focus that is parked and given back at once was never lost', async () => {
  await desktop.setWindowManager('none');
  const { keyboard, window } = await openScene(desktop);
  const { x } = desktop;
  keyboard.forget();
  await x.call('GrabServer');
  await x.call('SetInputFocus', 0, 0);
  await x.call('SetInputFocus', window.id, 1);
  await x.call('UngrabServer');
  await desktop.input.tap('a');
  await untilEqual(() => story(keyboard, /^key$|enter|leave/), ['key 30 1', 'key 30 0']);
});

test("another program's grab keeps the focus but leaves no key stuck", async () => {
  const { keyboard } = await openScene(desktop);
  await desktop.input.keyDown('Alt_L');
  await desktop.input.keyDown('a');
  await keyboard.next('key', ({ key }) => key === evdev.a);
  keyboard.forget();
  await grabKeyboard();
  await untilEqual(() => story(keyboard, /^key$/), ['key 30 0']);
  await desktop.input.releaseAll();
  await ungrabKeyboard();
  await untilEqual(() => story(keyboard, /^key$|enter|leave/), ['key 30 0', 'key 56 0']);
  expect(keyboard.last('modifiers').mods_depressed).toBe(0);
});

test('where the focus is the pointer, keys go to the window that it is in', async () => {
  await desktop.setWindowManager('none');
  const { keyboard, pointer, point } = await openScene(desktop);
  await point(10, 10);
  const pointerRoot = 1;
  await until(async () => {
    await desktop.x.call('SetInputFocus', pointerRoot, pointerRoot);
    await desktop.input.tap('a');
    await desktop.input.moveTo(0, 0);
    await pointer.next('leave');
    if (
      story(keyboard, /^key$|enter|leave/)
        .slice(-3)
        .join() === 'key 30 1,key 30 0,leave'
    )
      return true;
    // Without a window manager, a window takes the focus when it is entered, and that may have come late.
    return point(10, 10);
  });
});

describe('a keymap that is rewritten on the fly', () => {
  // Here the spare key, keycode 8, has no name.
  const xvfb = useDesktop();

  test('gives foot the characters that xdotool types', async () => {
    const foot = await openFoot(xvfb);
    // xdotool takes each mapping back after part of the delay, whether or not anyone has read it.
    await xvfb.runX(['xdotool', 'type', '--delay', '800', 'aß→λ\n']).output();
    await untilEqual(foot.typed, 'aß→λ\n');
  });

  test('keeps the keys that a VNC server adds, with or without a name', async () => {
    const { keyboard } = await openScene(xvfb);
    const [euro, eszett, unnamed, named] = [0x20ac, 0xdf, 8, 248];
    await xvfb.x.call('ChangeKeyboardMapping', unnamed, 1, [euro]);
    await xvfb.x.call('ChangeKeyboardMapping', named, 1, [eszett]);
    await until(
      () => /key <I248> +\{\s+\[ +ssharp/.test(keymapText(keyboard.last('keymap'))),
      'the whole keymap',
    );
    const foot = await openFoot(xvfb);
    for (const key of [unnamed, named, 'Return']) await xvfb.input.tap(key);
    await untilEqual(foot.typed, '€ß\n');
  });
});

describe('shortcuts-inhibit', () => {
  const inhibit = ({ client, surface, seat }) =>
    client.global('zwp_keyboard_shortcuts_inhibit_manager_v1').inhibit_shortcuts(surface, seat);

  test('gives the focused surface a key that another program has bound', async () => {
    const scene = await openScene(desktop);
    const { x } = desktop;
    await x.call('GrabKey', x.root, 0, 0, evdev.b + 8, 1, 1);
    onCleanUp(() => x.call('UngrabKey', x.root, evdev.b + 8, 0));
    const inhibitor = inhibit(scene);
    await inhibitor.next('active');
    await desktop.input.tap('b');
    inhibitor.destroy();
    await scene.client.roundtrip();
    await until(async () => (await grabKeyboard()) === 0);
    await ungrabKeyboard();
    await desktop.input.tap('b');
    await desktop.input.tap('a');
    await untilEqual(() => story(scene.keyboard, /^key$/), ['key 48 1', 'key 48 0', 'key 30 1', 'key 30 0']);
  });

  test('follows the focus, whose loss is not announced', async () => {
    const scene = await openScene(desktop);
    const inhibitor = inhibit(scene);
    await inhibitor.next('active');
    onCleanUp(await focusElsewhere(desktop));
    await until(async () => (await grabKeyboard()) === 0);
    await ungrabKeyboard();
    await desktop.x.focus(scene.window.id);
    await inhibitor.next('active');
    expect(story(inhibitor)).toEqual(['active', 'active']);
  });

  test('twice for one surface is an error', async () => {
    const scene = await openScene(desktop);
    inhibit(scene);
    inhibit(scene);
    expect(await scene.client.protocolError()).toMatchObject({
      code: 0,
      message: expect.stringMatching(/already/),
    });
  });
});
