import { until, untilEqual, type Desktop } from '#test/harness/index';
import { cursorOf, expectEveryTransform, quarterAt, Waydroid } from '../waydroid';
import { addPlane, allocate, fourcc, linear } from './drm';

const side = 64;
const swapped = (argb: number) => ((argb & 0xff00ff00) | ((argb >> 16) & 0xff) | ((argb & 0xff) << 16)) >>> 0;

/** Waydroid's composer aborts if an import fails. */
function createBuffer(android: Waydroid, format: string, pixelOf: (x: number, y: number) => number[]) {
  const bytes = Buffer.from(
    Array.from({ length: side * side }, (_, at) => pixelOf(at % side, Math.floor(at / side))).flat(),
  );
  const params = android.globals.zwp_linux_dmabuf_v1.create_params();
  addPlane(params, allocate(bytes), { stride: bytes.length / side, modifier: linear });
  return params.create_immed(side, side, fourcc(format), 0);
}

const abgrOf = (argb: number) => [...Buffer.from(Uint32Array.of(swapped(argb)).buffer)];

export function testAndroid(desktop: Desktop) {
  test('Android, which makes buffers without waiting, is still read while the renderer waits for X', async () => {
    const android = new Waydroid(await desktop.connect());
    await android.client.roundtrip();
    const fd = allocate(Buffer.alloc(4096));
    desktop.server.program.child.kill('SIGSTOP');
    try {
      for (let count = 0; count < 300; count++) {
        const params = android.globals.zwp_linux_dmabuf_v1.create_params();
        addPlane(params, fd);
        params.create_immed(64, 16, fourcc('XR24'), 0).destroy();
        if (count % 20 === 0) await android.client.roundtrip();
      }
    } finally {
      desktop.server.program.child.kill('SIGCONT');
    }
    await android.client.roundtrip();
    expect(android.client.log.filter(({ name }) => /failed|error/.test(name))).toEqual([]);
  });

  test.each([
    ['one window', false, 'XB24'],
    ['multi-window mode', true, 'AB24'],
  ])("Waydroid's dma-bufs show in %s", async (_, multiWindow, format) => {
    const android = new Waydroid(await desktop.connect());
    const pointer = android.globals.wl_seat.get_pointer();
    const background = desktop.x.createWindow({ backgroundPixel: 0x808040 });
    await desktop.x.call('MapWindow', background);
    await until(() => desktop.x.isShown(background));
    await desktop.x.move(background, 600, 400);
    await desktop.x.call('ClearArea', background, 0, 0, 0, 0, 0);
    await untilEqual(() => desktop.x.screenPixel(background, 5, 5), 0x808040);
    const window = await android.openWindow(desktop, 'Android', multiWindow);
    expect(android.globals.zwp_linux_dmabuf_v1.all('format')).toContainEqual({ format: fourcc(format) });
    const buffer = createBuffer(android, format, (x, y) => abgrOf(quarterAt(side)(x, y)));
    await expectEveryTransform(desktop, window, buffer);
    await untilEqual(() => desktop.x.screenPixel(background, 5, 5), multiWindow ? 0x808040 : 0);
    await desktop.x.call('DestroyWindow', background);

    await desktop.input.moveTo(30, 50, window.id);
    const { serial } = await pointer.next('enter', ({ surface }) => surface === window.layers[0].surface);
    android.setCursor(pointer, serial, buffer, 16);
    await untilEqual(() => cursorOf(desktop), { size: [16, 16], corner: 0xffff0000 });
    await desktop.input.moveTo(1000, 700);
  });
}
