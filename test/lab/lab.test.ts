import { startDesktop, until, untilEqual } from '#test/harness/index';
import { windowManagerNames } from './window-managers';

test('each window manager takes over from the last and shows an X window', async () => {
  const desktop = await startDesktop({ windowManager: 'none', daemon: false });
  const { x } = desktop;
  for (const name of windowManagerNames) {
    await desktop.setWindowManager(name);
    const window = x.createWindow({ backgroundPixel: 0x123456 });
    await x.setProperty(window, '_NET_WM_NAME', 'UTF8_STRING', `under ${name}`);
    await x.call('MapWindow', window);
    expect(await x.waitForWindow({ title: `under ${name}` })).toBe(window);
    await untilEqual(() => x.screenPixel(window, 50, 50), 0x123456);
    await x.call('DestroyWindow', window);
  }
});

test('XTEST types into an X program under picom', async () => {
  const desktop = await startDesktop({ picom: true, daemon: false });
  const xterm = desktop.runX([
    'xterm',
    '-bw',
    '0',
    '-e',
    'sh',
    '-c',
    'read line; printf "\\033]2;%s\\007" "$line"; read _',
  ]);
  const window = await desktop.x.waitForWindow({ class: 'XTerm' });
  await desktop.x.move(window, 70, 90);
  await desktop.x.focus(window);
  await desktop.input.type('Hi there!\n');
  await untilEqual(() => desktop.x.title(window), 'Hi there!');
  await desktop.input.tap('Return');
  expect(await xterm.exited()).toBe(0);
});

test("Xorg's devices send each kind of event", async () => {
  const desktop = await startDesktop({ server: 'xorg', windowManager: 'none', daemon: false });
  const { keyboard, mouse, pen, touch, touchpad } = desktop.devices;
  expect(await desktop.x.geometry(desktop.x.root)).toMatchObject({ width: 1280, height: 800 });
  const watcher = desktop.runX(['stdbuf', '-oL', 'xinput', 'test-xi2', '--root']);
  await until(async () => {
    await mouse.moveBy(1, 1);
    return watcher.stdout.includes('(Motion)');
  });
  await keyboard.press(38);
  await keyboard.release(38);
  await watcher.printed(/\(KeyRelease\)/);
  await mouse.scroll({ y: 120 });
  await watcher.printed(/3: 120\.00/);
  await touch.down(1, 320, 200);
  await touch.up(1);
  await watcher.printed(/\(RawTouchEnd\)/);
  await touchpad.press(3);
  // Newer versions of xinput print the time as well.
  await watcher.printed(/\(RawButtonPress\)\n(.*\n){1,2} *detail: 3/);
  await pen.approach(640, 100);
  await pen.moveTo(640, 100, 0.75);
  await watcher.printed(/4: 750\.00/);
  expect(await desktop.input.position()).toEqual({ x: 640, y: 100 });
});
