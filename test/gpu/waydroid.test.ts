import { createBuffer, startDesktop, until, untilEqual, useDesktop, type Desktop } from '#test/harness/index';
import { connectFromContainer, isPrivileged } from '#test/desktop/sandbox';
import { openDragClient } from '#test/selection/drag-client';
import { setMode } from './support';
import { cursorOf, expectEveryTransform, quarterAt, Waydroid } from './waydroid';

const blue = 0x2050a0;

async function start(desktop: Desktop, multiWindow: boolean) {
  const android = new Waydroid(await desktop.connect());
  const window = await android.openWindow(desktop, 'Android', multiWindow);
  const solid = (paint = 0xff000000 + blue) => createBuffer(android.client, { width: 32, height: 32, paint });
  return { android, window, solid, at: (x, y) => desktop.x.screenPixel(window.id, x, y) };
}

describe.each([
  ['openbox', false, 'picture'],
  ['openbox', false, 'egl'],
  ['openbox', true, 'picture'],
  ['icewm', false, 'picture'],
  ['xfwm4', false, 'picture'],
] as const)('multi-window mode under %s, picom %s, %s', (windowManager, picom, RENDERER) => {
  const desktop = useDesktop({ windowManager, picom, daemon: { env: { RENDERER } } });

  test('the desktop stays visible and clickable around an app, wherever that moves', async () => {
    const { x } = desktop;
    const behind = await desktop.openToplevel(await desktop.connect(), {
      width: 700,
      height: 500,
      paint: 0xff808040,
    });
    const behindPointer = behind.client.global('wl_seat').get_pointer();
    await x.move(behind.id, 40, 60);
    await desktop.input.moveTo(1200, 700);
    const { android, window, solid } = await start(desktop, true);
    // The window has had an empty input region since before it was mapped.
    await until(async () => {
      await desktop.input.moveTo(140, 290);
      return behindPointer.events.findLast(({ name }) => /enter|leave/.test(name))?.name === 'enter';
    }, 'the pointer to be in the window behind');
    const pointer = android.globals.wl_seat.get_pointer();
    const corner = await x.geometry(window.id);
    const appAt = (left) => ({ buffer: solid(), frame: [left - corner.x, 200 - corner.y, 200, 200] });
    const row = () => Promise.all([95, 110, 295, 305, 395, 410].map((left) => x.pixel(x.root, left, 300)));
    await window.compose([appAt(100)]);
    await untilEqual(row, [0x808040, blue, blue, 0x808040, 0x808040, 0x808040]);
    await window.compose([appAt(400)]);
    await untilEqual(row, [0x808040, 0x808040, 0x808040, 0x808040, 0x808040, blue]);
    await x.screenshot(`waydroid-${windowManager}-${picom}-${RENDERER}`);

    await desktop.input.moveTo(450, 300);
    await desktop.input.click();
    await pointer.next('button');
    await desktop.input.moveTo(150, 300);
    await desktop.input.click();
    await behindPointer.next('button');
  });
});

describe("Android's whole screen in one window", () => {
  // At this size, every pixel is a whole number on the touchscreen's axes.
  const desktop = useDesktop({ server: 'xorg', width: 2048, height: 1024 });

  test('it has the size of the work area, and layers are turned, cropped, blended and hidden', async () => {
    const { android, window, solid, at } = await start(desktop, false);
    expect(window.toplevel.all('configure')[0]).toMatchObject({ width: 2048, height: 1024 });
    const buffer = createBuffer(android.client, { width: 64, height: 64, paint: quarterAt(64) });
    await expectEveryTransform(desktop, window, buffer);
    const app = { buffer: solid(), frame: [0, 0, 2048, 1024] };
    const dialog = createBuffer(android.client, {
      width: 8,
      height: 8,
      paint: 0x80000080,
      format: 'abgr8888',
    });
    await window.compose([app, { buffer: dialog, frame: [100, 100, 300, 300], crop: [1, 1, 5.5, 5.5] }]);
    // It destroys buffers that are still attached.
    dialog.destroy();
    await desktop.x.call('ClearArea', window.id, 0, 0, 0, 0, 1);
    await untilEqual(async () => [await at(30, 50), await at(200, 200)], [blue, 0x902850]);
    await window.compose([app]);
    await untilEqual(() => at(200, 200), blue);
  });

  test('touches reach their layers, and the pointer has its cursor and can be locked', async () => {
    const { android, window, solid } = await start(desktop, false);
    const { wl_seat, zwp_pointer_constraints_v1: constraints } = android.globals;
    const [touch, pointer] = [wl_seat.get_touch(), wl_seat.get_pointer()];
    await window.compose([
      { buffer: solid(), frame: [0, 0, 1000, 800] },
      { buffer: solid(), frame: [200, 300, 100, 100], transform: 1 },
    ]);
    await desktop.devices.touch.down(1, 50, 60);
    await desktop.devices.touch.down(2, 210, 330);
    await untilEqual(
      () =>
        touch
          .all('down')
          .map(({ surface, x, y }) => [window.layers.findIndex((layer) => layer.surface === surface), x, y]),
      [
        [0, 50, 60],
        [1, 10, 30],
      ],
    );
    for (const finger of [1, 2]) await desktop.devices.touch.up(finger);

    await desktop.input.moveTo(1500, 900);
    const { serial } = await pointer.next('enter', ({ surface }) => surface === window.surface);
    android.setCursor(pointer, serial, solid(), 16);
    await untilEqual(async () => (await cursorOf(desktop)).size, [16, 16]);
    await constraints
      .lock_pointer(window.surface, pointer, null, constraints.enums.lifetime.persistent)
      .next('locked');
  });
});

describe('what Android cannot do for itself', () => {
  const desktop = useDesktop();
  const titleBarOf = async ({ id }) => (await desktop.x.numbers(id, '_NET_FRAME_EXTENTS'))[2] > 5;

  test("it gets a frame at a phone's size, and none while it fills the screen", async () => {
    const { window } = await start(desktop, false);
    expect(await titleBarOf(window)).toBe(false);
    window.toplevel.unset_maximized();
    await until(() => titleBarOf(window));
  });

  test('it hears nothing of a drag across its window', async () => {
    const { android } = await start(desktop, false);
    const device = android.globals.wl_data_device_manager.get_data_device(android.globals.wl_seat);
    const [from, to] = [await openDragClient(desktop, 100), await openDragClient(desktop, 500)];
    await from.startDrag({ 'a/b': 'dragged' });
    await from.device.next('enter');
    await desktop.input.moveTo(400, 500);
    await from.device.next('leave');
    await desktop.input.moveTo(530, 140);
    await to.device.next('enter');
    await desktop.input.release();
    await android.client.roundtrip();
    expect(device.all('enter')).toEqual([]);
  });

  test('a click after a jump has a motion before it, and a lock on the toplevel holds over its layers', async () => {
    await desktop.input.moveTo(1200, 700);
    const { android, window, solid } = await start(desktop, true);
    const { wl_seat, wl_compositor, zwp_pointer_constraints_v1: constraints } = android.globals;
    const pointer = wl_seat.get_pointer();
    await window.compose([{ buffer: solid(), frame: [100, 100, 300, 200] }]);
    window.surface.set_input_region(wl_compositor.create_region());
    window.surface.commit();
    await desktop.input.moveTo(150, 160, window.id);
    await desktop.input.click();
    await pointer.next('button');
    expect(pointer.last('motion')).toMatchObject({ surface_x: 50, surface_y: 60 });
    await constraints.lock_pointer(window.surface, pointer, null, 2).next('locked');
  });
});

/** An hour is 216,000. */
const frames = Number(process.env.ANDROID_FRAMES ?? 600);

test.each(['layers', 'subsurface', 'toplevel'] as const)(
  'Android in a container, drawing on %s, lives through a reload, a detach and an attach',
  async (form) => {
    const desktop = await startDesktop({ daemon: { args: ['-persist'] } });
    const { daemon, x } = desktop;
    const android = new Waydroid(await connectFromContainer(desktop));
    expect(android.client.globals.filter(isPrivileged)).toEqual([]);
    const window = await android.openWindow(desktop, 'Android', form === 'layers', form);
    /** It waits for no frame. */
    async function animate(colour) {
      const buffers = [0, 1].map(() =>
        createBuffer(android.client, { width: 8, height: 8, paint: 0xff000000 + colour }),
      );
      for (let frame = 0; frame < frames / 4; frame++) {
        window.send([{ buffer: buffers[frame % 2], frame: [0, 0, 200 + (frame % 50), 200] }]);
        if (frame % 50 === 0) await android.client.roundtrip();
      }
      for (const buffer of buffers) buffer.destroy();
    }
    async function shows(colour) {
      await animate(colour);
      await untilEqual(
        async () => x.screenPixel((await x.findWindows({ title: 'Android' }))[0], 50, 50),
        colour,
      );
    }
    await shows(0x102030);
    daemon.program.child.kill('SIGHUP');
    await shows(0x405060);
    await daemon.detach();
    await animate(0x708090);
    await daemon.attach(desktop.display);
    await shows(0xa0b0c0);
  },
  60_000 + frames * 2,
);

test('Android follows a screen that is resized and turned, and minimizes itself', async () => {
  const desktop = await startDesktop({ server: 'xorg' });
  const { window, solid, at } = await start(desktop, false);
  for (const [width, height] of [
    [800, 448],
    [448, 800],
  ]) {
    await setMode(desktop, 'DUMMY0', width, height, 60);
    await untilEqual(() => [window.width, window.height], [width, height]);
    const transform = Number(height > width);
    await window.compose([{ buffer: solid(0xff000000 + width), frame: [0, 0, width, height], transform }]);
    await untilEqual(() => at(width - 1, height - 1), width);
  }
  window.toplevel.set_minimized();
  await until(async () => !(await desktop.x.isViewable(window.id)));
});
