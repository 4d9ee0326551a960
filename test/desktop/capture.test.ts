import { readSync } from 'node:fs';
import { createBuffer, startDesktop, untilEqual, useDesktop } from '#test/harness/index';
import { openLayer } from './layer-surface';
import { handleTitled } from './task-bar';

const [width, height] = [320, 240];
const pattern = (x, y) => 0xff000000 + ((x & 0xff) << 16) + (y << 8) + 0x40;

function pixelOf(buffer, x, y) {
  const bytes = Buffer.alloc(4);
  readSync(buffer.fd, bytes, 0, 4, (y * buffer.width + x) * 4);
  return bytes.readUInt32LE() & 0xffffff;
}

test.each([
  ['with', []],
  ['without', ['MIT-SHM']],
])("grim gives the screen's pixels, %s MIT-SHM", async (_, without) => {
  const desktop = await startDesktop({ width, height, without });
  await openLayer(desktop, await desktop.connect(), { anchor: 15, paint: pattern });
  await untilEqual(() => desktop.x.pixel(desktop.x.root, 10, 20), pattern(10, 20) & 0xffffff);
  const image = await desktop.runWayland(['grim', '-t', 'ppm', '-g', '10,20 2x1', '-']).output();
  expect([...image.subarray(-6)]).toEqual([10, 20, 0x40, 11, 20, 0x40]);
});

describe('under openbox', () => {
  const desktop = useDesktop({ width, height, windowManager: 'openbox' });

  test('screencopy waits for damage in its region, and counts the cursor as that if it paints it', async () => {
    const { x } = desktop;
    const client = await desktop.connect();
    await desktop.input.moveTo(300, 200);
    const manager = client.global('zwlr_screencopy_manager_v1');
    const buffer = createBuffer(client, { width: 100, height: 80, format: 'xrgb8888' });
    const copy = async () => {
      const frame = manager.capture_output_region(1, client.global('wl_output'), 20, 10, 100, 80);
      expect(await frame.next('buffer')).toEqual({ format: 1, width: 100, height: 80, stride: 400 });
      frame.copy_with_damage(buffer);
      return frame;
    };
    const damageOf = async (frame) => (await frame.next('ready'), frame.last('damage'));
    expect(await damageOf(await copy())).toEqual({ x: 0, y: 0, width: 100, height: 80 });

    const second = await copy();
    await x.call(
      'MapWindow',
      x.createWindow({ x: 30, y: 30, width: 5, height: 6, overrideRedirect: 1, backgroundPixel: 0x123456 }),
    );
    expect(await damageOf(second)).toEqual({ x: 10, y: 20, width: 5, height: 6 });
    expect(pixelOf(buffer, 12, 22)).toBe(0x123456);

    const third = await copy();
    await desktop.input.moveTo(80, 50);
    const cursor = await damageOf(third);
    const colours = new Set();
    for (let row = 0; row < cursor.height; row++)
      for (let column = 0; column < cursor.width; column++)
        colours.add(pixelOf(buffer, cursor.x + column, cursor.y + row));
    expect(colours.size).toBeGreaterThan(1);
    third.copy(buffer);
    expect(await client.protocolError()).toMatchObject({ interface: 'zwlr_screencopy_frame_v1', code: 0 });
  });

  test('a buffer of another size is an error', async () => {
    const client = await desktop.connect();
    const frame = client.global('zwlr_screencopy_manager_v1').capture_output(0, client.global('wl_output'));
    frame.copy(createBuffer(client, { width: 1, height: 1, format: 'xrgb8888' }));
    expect(await client.protocolError()).toMatchObject({ interface: 'zwlr_screencopy_frame_v1', code: 1 });
  });

  test('a session captures a covered window, follows its size and the cursor, and stops with it', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client, { paint: 0xff336699 });
    window.toplevel.set_title('wanted');
    const handle = await handleTitled(client.global('ext_foreign_toplevel_list_v1'), 'wanted');
    const source = client
      .global('ext_foreign_toplevel_image_capture_source_manager_v1')
      .create_source(handle);
    const manager = client.global('ext_image_copy_capture_manager_v1');
    const session = manager.create_session(source, 0);
    await session.next('done');
    await openLayer(desktop, client, { layer: 3, anchor: 15 });
    const buffer = createBuffer(client, { ...session.last('buffer_size'), format: 'xrgb8888' });
    const capture = () => {
      const frame = session.create_frame();
      frame.attach_buffer(buffer);
      frame.capture();
      return frame;
    };
    const first = capture();
    await first.next('ready');
    expect(pixelOf(buffer, 199, 149)).toBe(0x336699);
    first.destroy();

    const cursor = manager.create_pointer_cursor_session(source, client.global('wl_seat').get_pointer());
    await client.roundtrip();
    await desktop.input.moveTo(7, 9, window.id);
    await untilEqual(() => cursor.last('position'), { x: 7, y: 9 });

    await desktop.x.call('ResizeWindow', window.id, 120, 90);
    await untilEqual(() => session.last('buffer_size'), { width: 120, height: 90 });
    const second = capture();
    expect(await second.next('failed')).toEqual({ reason: 1 });
    second.destroy();
    window.toplevel.destroy();
    await session.next('stopped');
    session.create_frame().capture();
    expect(await client.protocolError()).toMatchObject({
      interface: 'ext_image_copy_capture_frame_v1',
      code: 1,
    });
  });
});
