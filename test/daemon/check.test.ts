import { readdirSync } from 'node:fs';
import { startDesktop } from '#test/harness/index';
import { startFcitx } from '#test/lab/input-method';
import { runDaemon, xrmOptions } from './support';

async function check({ display }, args = [], env = {}) {
  const program = runDaemon(display, ['-check', ...args], env);
  const status = await program.finished();
  expect(program.stderr).toBe('');
  expect(readdirSync(program.directory).filter((name) => name.includes('12to11'))).toEqual([]);
  const rows = [...program.stdout.matchAll(/^ {2}(.+?) {2,}(.*)$/gm)].map(([, label, value]) => [
    label,
    value,
  ]);
  return { status, ...Object.fromEntries(rows) };
}

test('on a full desktop, it names what runs', async () => {
  const desktop = await startDesktop({ picom: true, daemon: false });
  await startFcitx(desktop);
  expect(await check(desktop, xrmOptions('*renderer: EGL', '*idleInhibitCommand: true'))).toMatchObject({
    status: 0,
    'Window manager': 'Openbox',
    'Compositing manager': 'running',
    'XIM servers': 'fcitx',
    RENDER: '0.11',
    picture: 'works',
    'egl (chosen)': 'works',
    'Shared memory': 'on',
    Transparency: 'on',
    'Client shadows': 'off: the window manager lacks _GTK_FRAME_EXTENTS',
    'Input method': 'on',
    'Virtual input': 'on',
    'Colour profiles': 'off: no monitor has an _ICC_PROFILE',
    idleInhibitCommand: 'true',
  });
});

test('on a bare server, it says what is off and why', async () => {
  const without = ['MIT-SHM', 'RANDR', 'MIT-SCREEN-SAVER'];
  const desktop = await startDesktop({ windowManager: 'none', daemon: false, without });
  const env = { XMODIFIERS: '@im=ibus', RENDER_VISUAL: '1' };
  expect(await check(desktop, xrmOptions('*wmProtocols: x'), env)).toMatchObject({
    status: 0,
    'Window manager': 'none',
    'MIT-SHM': 'missing',
    'picture (chosen)': 'works',
    egl: expect.stringMatching(/cannot start: .*visual 0x1/),
    'Shared memory': 'off: the X server lacks MIT-SHM',
    'GPU buffers': 'off: the X server lacks DRI3',
    Monitors: 'off: the X server lacks RANDR',
    Transparency: 'off: no compositing manager runs',
    Minimizing: 'off: no window manager runs',
    'Input method': 'off: XMODIFIERS names ibus, which does not run',
    'Idle inhibition': 'off: the X server lacks MIT-SCREEN-SAVER',
    Ignored: expect.stringMatching(/wmProtocols has "x"/),
  });
});

test('without a required extension, it fails with the reason', async () => {
  const desktop = await startDesktop({ windowManager: 'none', daemon: false, without: ['RENDER'] });
  expect(await check(desktop)).toMatchObject({
    status: 1,
    RENDER: 'missing',
    'picture (chosen)': expect.stringMatching(/^does not start: .*lacks RENDER/),
  });
});

test('a check window that does not name itself is no sign of EWMH', async () => {
  const desktop = await startDesktop({ daemon: false });
  const { x } = desktop;
  const [window] = await x.numbers(x.root, '_NET_SUPPORTING_WM_CHECK');
  await x.setProperty(window, '_NET_SUPPORTING_WM_CHECK', 'WINDOW', [x.root]);
  expect(await check(desktop)).toMatchObject({ 'Window manager': 'one without EWMH' });
});
