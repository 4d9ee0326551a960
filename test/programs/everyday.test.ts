import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { executable, Program, temporaryDirectory, until, untilEqual, useDesktop } from '#test/harness/index';
import { transientsOf } from '#test/windows/support';

const desktop = useDesktop({ width: 1600, height: 900 });

/** All of it, since weston-simple-damage's ball takes a random path and may stay in one part. */
async function contentOf(window: number) {
  const { width, height } = await desktop.x.geometry(window);
  const { data } = await desktop.x.call('GetImage', 2, window, 0, 0, width, height, 0xffffffff);
  return createHash('sha1').update(data).digest('base64');
}

/** Resolves once the window has shown that many different pictures. */
function untilAnimated(window: number, count = 5) {
  const seen = new Set();
  return until(async () => seen.add(await contentOf(window)).size >= count, 'an animation');
}

async function coloursOf(window: number) {
  const [{ width, height }, { pixel }] = [await desktop.x.geometry(window), await desktop.x.image(window)];
  const counts = new Map();
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) counts.set(pixel(x, y), (counts.get(pixel(x, y)) ?? 0) + 1);
  return counts;
}

test('12to11 foot: the background is on the screen, typing reaches the shell, and closing the window ends both', async () => {
  const directory = temporaryDirectory();
  const foot = [
    'env',
    '-u',
    'DISPLAY',
    'foot',
    '--config=/dev/null',
    '--override=colors.background=204060',
    'sh',
  ];
  const program = new Program([executable, ...foot], {
    cwd: directory,
    env: { DISPLAY: desktop.display, XDG_RUNTIME_DIR: directory, LANG: 'C.UTF-8' },
  });
  const window = await desktop.x.waitForWindow({ class: 'foot' });
  await untilEqual(() => desktop.x.screenPixel(window, 300, 200), 0x204060);
  await desktop.x.focus(window);
  await desktop.input.type('echo Hello $((6*7)) >typed');
  await desktop.input.tap('Return');
  await untilEqual(() => readFileSync(join(directory, 'typed'), 'utf8'), 'Hello 42\n');
  await desktop.x.tellWindowManager(window, '_NET_CLOSE_WINDOW', [0, 2]);
  expect(await program.exited()).toEqual(expect.any(Number));
  expect(program.stderr).not.toMatch(/^12to11/m);
  await untilEqual(() => desktop.x.isViewable(window), false);
});

test('wayland-info lists the globals that programs need to start', async () => {
  const report = String(await desktop.runWayland(['wayland-info']).output());
  const versions = Object.fromEntries(
    [...report.matchAll(/interface: '(\w+)', +version: +(\d+)/g)].map(([, name, version]) => [
      name,
      Number(version),
    ]),
  );
  expect(versions).toMatchObject({
    wl_compositor: 6,
    wl_subcompositor: 1,
    wl_shm: 2,
    wl_output: 4,
    wl_data_device_manager: 3,
    xdg_wm_base: 7,
    wp_viewporter: 1,
    wp_fifo_manager_v1: 1,
  });
  expect(report).toMatch(/width: 1600 px, height: 900 px, refresh: 60.000 Hz/);
  expect(report).toMatch(/capabilities: pointer keyboard/);
});

test('gtk4-widget-factory appears, and a right click opens a menu that Escape closes', async () => {
  desktop.runWayland(['gtk4-widget-factory']);
  const window = await desktop.x.waitForWindow({ class: /WidgetFactory|widget-factory/ });
  await until(async () => (await desktop.x.screenPixel(window, 150, 75)) === 0xffffff, 'the first entry');
  await desktop.input.moveTo(200, 75, window);
  await desktop.input.click(3);
  const menu = await until(async () => (await transientsOf(desktop, window))[0], 'the menu');
  await desktop.x.screenshot('gtk4-widget-factory');
  await desktop.input.tap('Escape');
  await untilEqual(() => desktop.x.isViewable(menu), false);
  expect(await desktop.x.focusedWindow()).toBe(window);
});

test('weston-simple-shm animates inside a white frame', async () => {
  desktop.runWayland(['weston-simple-shm']);
  const window = await desktop.x.waitForWindow({ title: 'simple-shm' });
  await untilAnimated(window);
  expect([await desktop.x.geometry(window), await desktop.x.screenPixel(window, 5, 5)]).toMatchObject([
    { width: 250, height: 250 },
    0xffffff,
  ]);
});

test('weston-flower is redrawn by a middle click, and dragged by the left button', async () => {
  desktop.runWayland(['weston-flower']);
  const window = await desktop.x.waitForWindow({ title: 'Flower' });
  const before = await until(async () => (await coloursOf(window)).size > 2 && contentOf(window));
  await desktop.input.moveTo(100, 100, window);
  await desktop.input.click(2);
  await until(async () => (await contentOf(window)) !== before, 'another flower');
  const { x } = await desktop.x.geometry(window);
  await desktop.input.press();
  await until(
    () => desktop.input.moveBy(-2, 0).then(async () => (await desktop.x.geometry(window)).x < x - 20),
    'a move',
  );
  expect((await desktop.x.geometry(window)).width).toBe(200);
});

test.each([
  [[]],
  [['--use-damage-buffer', '--rotating-transform']],
  [['--use-viewport', '--transform=flipped-90', '--scale=2']],
])('weston-simple-damage %j moves one ball and leaves no trail', async (args) => {
  desktop.runWayland(['weston-simple-damage', ...args]);
  const window = await desktop.x.waitForWindow({ title: 'simple-damage' });
  await untilAnimated(window, 25);
  const green = [...(await coloursOf(window))]
    .filter(([colour]) => (colour & 0xff80ff) === 0x008000)
    .reduce((sum, [, count]) => sum + count, 0);
  // The ball's radius is 10.
  expect(green).toBeGreaterThan(250);
  expect(green).toBeLessThan(400);
});

test('weston-subsurfaces shows its green parent, its red child and its GL child', async () => {
  desktop.runWayland(['weston-subsurfaces']);
  const window = await desktop.x.waitForWindow({ title: 'Wayland Sub-surface Demo' });
  const { width } = await desktop.x.geometry(window);
  const dominant = async (x, y) => {
    const colour = await desktop.x.screenPixel(window, x, y);
    const [red, green] = [colour >> 16, (colour >> 8) & 255];
    return red > green ? 'red' : green > 128 ? 'green' : green > 0 ? 'dark green' : 'black';
  };
  await untilEqual(
    async () => [await dominant(15, 35), await dominant(width - 10, 32), await dominant(width - 10, 135)],
    ['green', 'red', 'dark green'],
  );
});

test('weston-scaler shows only the blue of its source rectangle, at its destination size', async () => {
  desktop.runWayland(['weston-scaler', '-b']);
  const window = await desktop.x.waitForWindow({ title: 'Scaler Test Box' });
  await untilEqual(() => desktop.x.screenPixel(window, 110, 150), 0x0000ff);
  expect(await desktop.x.geometry(window)).toMatchObject({ width: 220, height: 308 });
  expect((await coloursOf(window)).has(0xff0000)).toBe(false);
});

test('mpv plays a clip through shared memory', async () => {
  const clip = join(temporaryDirectory(), 'clip.y4m');
  const frame = (luma) =>
    Buffer.concat([Buffer.from('FRAME\n'), Buffer.alloc(320 * 240, luma), Buffer.alloc(320 * 120, 128)]);
  const frames = Array.from({ length: 30 }, (_, index) => frame(index < 15 ? 16 : 235));
  writeFileSync(clip, Buffer.concat([Buffer.from('YUV4MPEG2 W320 H240 F30:1 Ip A1:1 C420\n'), ...frames]));
  desktop.runWayland(['mpv', '--no-config', '--vo=wlshm', '--ao=null', '--no-osc', '--loop', clip]);
  const window = await desktop.x.waitForWindow({ class: 'mpv' });
  for (const isBright of [true, false, true])
    await untilEqual(async () => ((await desktop.x.screenPixel(window, 160, 120)) & 255) > 128, isBright);
  expect(await desktop.x.geometry(window)).toMatchObject({ width: 320, height: 240 });
});
