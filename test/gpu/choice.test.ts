import { readFileSync } from 'node:fs';
import {
  attach,
  commitFrame,
  executable,
  openTestSurface,
  Program,
  until,
  untilEqual,
  useDesktop,
} from '#test/harness/index';
import { barsIn, createYuvBuffer, rendererOf, swapRenderer } from './support';

const desktop = useDesktop({ daemon: false });
const resource = (value: string) => ['-xrm', `*renderer: ${value}`];

test('RENDERER=help lists the renderers without a display', async () => {
  const output = await new Program([executable], { env: { RENDERER: 'help' } }).output();
  expect(String(output).match(/^\w+/gm)).toEqual(['picture', 'egl']);
});

test.each([
  [{ RENDERER: 'vulkan' }, /RENDERER is "vulkan", but must be picture or egl/],
  [{ RENDER_VISUAL: 'blue' }, /RENDER_VISUAL is "blue"/],
])('%j is refused', async (env, reason) => {
  const program = desktop.runX([executable], { env });
  expect(await program.finished()).toBe(1);
  expect(program.stderr).toMatch(reason);
});

test.each([
  [{ args: resource('EGL ') }, 'egl', /^$/],
  [{ args: resource('egl'), env: { RENDERER: 'picture' } }, 'picture', /^$/],
  [{ args: resource('gl') }, 'picture', /renderer has "gl", but allows only picture, egl/],
  [
    { args: ['-xrm', '*AdditionalModifiers: DRM_FORMAT_MOD_LINEAR, tiled'] },
    'picture',
    /Screen0 has "tiled"/,
  ],
  [{ env: { RENDERER: 'egl', RENDER_VISUAL: '0x7777' } }, 'picture', /egl cannot start: .*visual 0x7777/],
  [
    { env: { RENDERER: 'egl', __EGL_VENDOR_LIBRARY_FILENAMES: '/none' } },
    'picture',
    /egl cannot start: no EGL driver/,
  ],
])('%j gives %s', async (options, name, message) => {
  const daemon = await desktop.startDaemon(options);
  const window = await desktop.openToplevel(await desktop.connect(), { paint: 0xff336699 });
  await untilEqual(() => desktop.x.screenPixel(window.id, 5, 5), 0x336699);
  expect(await rendererOf(desktop)).toBe(name);
  expect(daemon.stderr.replace(/^libEGL.*\n/gm, '')).toMatch(message);
});

test('picture is the default, and loads no graphics library', async () => {
  const daemon = await desktop.startDaemon();
  await desktop.openToplevel(await desktop.connect());
  expect(readFileSync(`/proc/${daemon.program.pid}/maps`, 'utf8')).not.toMatch(/lib(EGL|GL|gbm|drm)/);
});

describe('SIGHUP', () => {
  afterEach(() => desktop.runX(['xrdb', '-remove']).output());

  test('swaps the renderer, again and again, while foot is open', async () => {
    const daemon = await desktop.startDaemon();
    const script = 'while read colour; do printf "\\033]11;#$colour\\007"; done';
    const foot = desktop.runWayland(['foot', '--title=swapped', 'sh', '-c', script]);
    const window = await desktop.x.waitForWindow({ title: 'swapped' });
    for (const [round, name] of ['egl', 'picture', 'egl', 'picture'].entries()) {
      const colour = 0x204060 + round;
      await swapRenderer(desktop, name);
      await desktop.x.focus(window);
      await desktop.runX(['xdotool', 'type', `${colour.toString(16)}\n`]).output();
      await foot.until(async () => (await desktop.x.screenPixel(window, 300, 300)) === colour);
    }
    expect(daemon.stderr).not.toMatch(/restarting|cannot/);
  });

  test('leaves a client whose format has gone black, and connected', async () => {
    await desktop.startDaemon();
    await swapRenderer(desktop, 'egl');
    const { client, surface, id } = await openTestSurface(await desktop.connect(), {
      width: 16,
      height: 16,
      paint: 0,
    });
    await swapRenderer(desktop, 'picture');
    attach(surface, createYuvBuffer(client, 'nv12'));
    await commitFrame(surface);
    expect(await desktop.x.pixel(id, 1, 1)).toBe(0xff000000);
    await swapRenderer(desktop, 'egl');
    await until(async () => String(await barsIn(desktop, id)) === '0,1,2,3');
  });
});
