import { attach, onCleanUp, until, untilEqual, useDesktop } from '#test/harness/index';
import { openScene } from './scene';

const desktop = useDesktop();
const [red, green] = [0xffff0000, 0xff00ff00];

async function shownCursor() {
  const image = await desktop.x.callOn(await desktop.x.extension('fixes'), 'GetCursorImage');
  const { width, height, xhot, yhot, cursorImage: pixels, cursorSerial: serial } = image;
  return {
    width,
    height,
    xhot,
    yhot,
    serial,
    pixel: pixels.readUInt32LE(0),
    blank: pixels.every((byte) => byte === 0),
  };
}

const untilCursor = (fields) => untilEqual(shownCursor, expect.objectContaining(fields));

async function openPointed(scale = 1) {
  const scene = await openScene(desktop);
  await scene.point(10, 10, scale);
  const { serial } = scene.pointer.last('enter');
  const image = scene.client.global('wl_compositor').create_surface();
  const shapes = scene.client.global('wp_cursor_shape_manager_v1').get_pointer(scene.pointer);
  const draw = (paint, size = 16) => {
    attach(image, { width: size, height: size, paint });
    image.commit();
  };
  return { ...scene, serial, image, shapes, draw };
}

test('a surface cursor has its hotspot, animates, and can be hidden', async () => {
  const { pointer, serial, image, draw } = await openPointed();
  pointer.set_cursor(serial, image, 3, 5);
  draw(red);
  await untilCursor({ width: 16, height: 16, xhot: 3, yhot: 5, pixel: red });
  draw(green);
  await untilCursor({ xhot: 3, yhot: 5, pixel: green });
  pointer.set_cursor(serial, null, 0, 0);
  await untilCursor({ blank: true });
  pointer.set_cursor(serial, image, 1, 2);
  await untilCursor({ xhot: 1, yhot: 2, pixel: green });
});

test('a cursor and its hotspot are scaled with the desktop', async () => {
  await desktop.startDaemon({ env: { GLOBAL_SCALE: '2' } });
  const { pointer, serial, image, draw } = await openPointed(2);
  pointer.set_cursor(serial, image, 3, 5);
  draw(red);
  await untilCursor({ width: 32, height: 32, xhot: 6, yhot: 10, pixel: red });
});

test('a stale serial, and a client without the pointer, change nothing', async () => {
  const { client, pointer, serial, image, draw } = await openPointed();
  pointer.set_cursor(serial, image, 0, 0);
  draw(red);
  await untilCursor({ pixel: red });
  pointer.set_cursor(serial - 1, null, 0, 0);
  const other = await desktop.connect();
  other.bind('wl_seat').get_pointer().set_cursor(serial, null, 0, 0);
  await Promise.all([client.roundtrip(), other.roundtrip()]);
  draw(green);
  await untilCursor({ pixel: green });
});

test('an offset moves the hotspot, and a stale serial does not', async () => {
  const { client, pointer, serial, image, draw } = await openPointed();
  pointer.set_cursor(serial, image, 3, 5);
  draw(red);
  image.offset(-1, -2);
  image.commit();
  await untilCursor({ xhot: 4, yhot: 7, pixel: red });
  pointer.set_cursor(serial - 1, image, 9, 9);
  pointer.set_cursor(serial - 1, image, 10, 10);
  await client.roundtrip();
  draw(green);
  await untilCursor({ xhot: 4, yhot: 7, pixel: green });
  pointer.set_cursor(serial - 1, image, 9, 9);
  pointer.set_cursor(serial, image, 1, 2);
  await client.roundtrip();
  draw(red);
  await untilCursor({ xhot: 1, yhot: 2, pixel: red });
});

test('a shape device outlives its wl_pointer', async () => {
  const { client, pointer, serial, shapes } = await openPointed();
  pointer.set_cursor(serial, null, 0, 0);
  await untilCursor({ blank: true });
  pointer.release();
  await client.roundtrip();
  shapes.set_shape(serial, shapes.enums.shape.text);
  await untilCursor({ blank: false });
});

test("shapes come from the user's theme, and follow a change of its size", async () => {
  const { x } = desktop;
  const useTheme = (size) =>
    x.setProperty(x.root, 'RESOURCE_MANAGER', 'STRING', `Xcursor.theme:\tAdwaita\nXcursor.size:\t${size}\n`);
  onCleanUp(async () => x.call('DeleteProperty', x.root, await x.atom('RESOURCE_MANAGER')));
  await useTheme(48);
  const { serial, shapes } = await openPointed();
  shapes.set_shape(serial, shapes.enums.shape.text);
  await untilCursor({ width: 48 });
  const text = await shownCursor();
  shapes.set_shape(serial, shapes.enums.shape.default);
  await until(async () => (await shownCursor()).xhot < text.xhot, 'an arrow, which points at its left');
  await useTheme(32);
  await untilCursor({ width: 32 });
});

test('every shape is visible without a theme, and an unknown one is an error', async () => {
  await desktop.startDaemon({ env: { XCURSOR_PATH: '/nonexistent' } });
  const { client, pointer, serial, shapes } = await openPointed();
  for (const shape of Object.values(shapes.enums.shape)) {
    pointer.set_cursor(serial, null, 0, 0);
    await untilCursor({ blank: true });
    shapes.set_shape(serial, shape);
    await untilCursor({ blank: false });
  }
  shapes.set_shape(serial, 37);
  expect(await client.protocolError()).toMatchObject({ interface: 'wp_cursor_shape_device_v1', code: 1 });
});
