import { drm } from '#shared/native/drm';
import { Program, useDesktop } from '#test/harness/index';

const desktop = useDesktop({ windowManager: 'none', daemon: false });

/** In a process of its own, which a missing check would crash. Resolves with what each call threw. */
async function errorsOf(calls: string[]) {
  const addon = (name) => JSON.stringify(require.resolve(`../../build/Release/${name}.node`));
  const script = `
    const x = new (require(${addon('xcb')}).Connection)(${JSON.stringify(desktop.display)});
    const gl = require(${addon('egl')});
    const display = gl.openXcbDisplay(x.share(), 0);
    const words = (count) => new Uint32Array(count);
    for (const call of ${JSON.stringify(calls)}) {
      try { eval(call); console.log('nothing'); } catch (error) { console.log(error.message); }
    }`;
  return String(await new Program([process.execPath, '-e', script]).output())
    .trim()
    .split('\n');
}

test('the xcb and egl addons throw for an argument of the wrong type or length', async () => {
  const cases: [string, RegExp][] = [
    ['x.free_pixmap()', /1 arguments/],
    ['x.free_pixmap("1")', /number/],
    ['x.nextEvent(true, [])', /typed array/],
    ['x.configure_window(1, 0b1111, words(3))', /too short/],
    ['x.configure_window(1, 0b1111, words(4))', /nothing/],
    ['x.change_property(0, 1, 1, 1, 32, 5, words(4))', /too short/],
    ['x.put_image(2, 1, 1, 1, 1, 0, 0, 0, 24, 8, words(1))', /too short/],
    ['x.shape_rectangles(0, 0, 0, 1, 0, 0, -1, words(2))', /too short/],
    ['x.intern_atom(0, 4, null)', /too short/],
    ['x.intern_atom(0, 4, 1234n)', /typed array/],
    ['x.sync_set_counter(1, words(1))', /structure/],
    ['gl.openXcbDisplay({}, 0)', /connection/],
    ['gl.eglInitialize(1234n, null, null)', /object of EGL's/],
    ['gl.eglDestroyImageKHR(display, 1234n)', /object of EGL's/],
    ['gl.eglCreateContext(display, 0n, 0n, words(3))', /EGL_NONE/],
    ['gl.eglGetConfigAttrib(display, 0n, 0, null)', /too short/],
    ['gl.glGenTextures(2, words(1))', /too short/],
    ['gl.glGetUniformLocation(1, Buffer.from("name"))', /zero byte/],
    ['gl.glReadPixels(0, 0, 2, 2, 0x1908, 0x1401, words(3))', /too short/],
  ];
  expect(await errorsOf(cases.map(([call]) => call))).toEqual(
    cases.map(([, error]) => expect.stringMatching(error)),
  );
});

test('so does the drm addon', () => {
  const addon = drm() as any;
  expect(() => addon.isSyncFile('0')).toThrow(/number|integer/i);
  expect(() => addon.openWithoutMaster(0)).toThrow(/string/i);
  expect(() => addon.signalPoint(-1, 0, 1)).toThrow(/bigint/i);
  expect(() => addon.signalPoint(-1, 0, 1n << 64n)).toThrow(/64 bits/);
});
