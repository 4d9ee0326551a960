import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { attach, startDesktop, temporaryDirectory, until, untilEqual, useDesktop } from '#test/harness/index';
import { saboteur, xrmOptions } from './support';

const desktop = useDesktop({ daemon: false });

const inhibit = (surface) => surface.client.global('zwp_idle_inhibit_manager_v1').create_inhibitor(surface);
const onAndOff = ['*idleInhibitCommand: echo on >> $LOG', '*idleDeinhibitCommand: echo off >> $LOG'];

async function openFocused(on = desktop) {
  const window = await on.openToplevel(await on.connect());
  await on.x.focus(window.id);
  await until(() => window.states.includes('activated'));
  return window;
}

async function start(resources = onAndOff, env = {}) {
  const LOG = join(temporaryDirectory(), 'log');
  const daemon = await desktop.startDaemon({ args: xrmOptions(...resources), env: { LOG, ...env } });
  const log = () => (existsSync(LOG) ? readFileSync(LOG, 'utf8').trim().replaceAll('\n', ' ') : '');
  return { daemon, log, LOG, window: await openFocused() };
}

test('the commands follow the inhibitors, the focus, and the client', async () => {
  const { log, window } = await start();
  const [first, second] = [inhibit(window.surface), inhibit(window.surface)];
  await untilEqual(log, 'on');
  first.destroy();
  await window.client.roundtrip();
  const other = await openFocused();
  await untilEqual(log, 'on off');
  await desktop.x.focus(window.id);
  await untilEqual(log, 'on off on');
  second.destroy();
  await untilEqual(log, 'on off on off');

  inhibit(other.surface);
  await other.client.roundtrip();
  expect(log()).toBe('on off on off');
  await desktop.x.focus(other.id);
  await untilEqual(log, 'on off on off on');
  other.client.close();
  await untilEqual(log, 'on off on off on off');
});

test("an inhibitor counts only while its surface is shown, beside any of its client's windows", async () => {
  const { log, window } = await start();
  const { client } = window;
  const video = client.global('wl_compositor').create_surface();
  client.global('wl_subcompositor').get_subsurface(video, window.surface).set_desync();
  inhibit(video);
  window.surface.commit();
  await client.roundtrip();
  expect(log()).toBe('');
  attach(video, { width: 20, height: 20, paint: 0xffffffff });
  video.commit();
  await untilEqual(log, 'on');
  video.attach(null, 0, 0);
  video.commit();
  await untilEqual(log, 'on off');
  attach(video, { width: 20, height: 20, paint: 0xffffffff });
  video.commit();
  await untilEqual(log, 'on off on');

  const dialog = await desktop.openToplevel(client);
  await desktop.x.focus(dialog.id);
  await until(() => dialog.states.includes('activated') && log().endsWith('on'));
  window.toplevel.set_minimized();
  await until(() => window.states.includes('suspended') && log().endsWith('off'));
});

test('the interval command repeats until the end, and shares its class with the first', async () => {
  const { log, window } = await start([
    '*IdleInhibitCommand: echo on >> $LOG',
    '*idleCommandInterval: 0.1',
    onAndOff[1],
  ]);
  const inhibitor = inhibit(window.surface);
  await until(() => log().startsWith('on on on'));
  inhibitor.destroy();
  await until(() => /^(on )+off$/.test(log()));
});

test('a command waits for the one before it, and one that fails is reported', async () => {
  const { daemon, log, LOG, window } = await start([
    '*idleInhibitCommand: echo begin >> $LOG; until [ -e $LOG.go ]; do sleep 0.02; done; echo end >> $LOG; exit 3',
    onAndOff[1],
  ]);
  const inhibitor = inhibit(window.surface);
  await untilEqual(log, 'begin');
  inhibitor.destroy();
  await window.client.roundtrip();
  writeFileSync(`${LOG}.go`, '');
  await untilEqual(log, 'begin end off');
  await until(() => /^12to11: the idle command ".*" failed: status 3$/m.test(daemon.stderr));
});

test('the last command runs even if the daemon ends first', async () => {
  const { daemon, log, window } = await start();
  inhibit(window.surface);
  await untilEqual(log, 'on');
  await daemon.stop();
  expect(log()).toBe('on off');
});

test('inhibition goes on under a new bridge, and the commands still alternate', async () => {
  const { env, sabotage } = saboteur();
  const { log, window } = await start(onAndOff, env);
  const inhibitor = inhibit(window.surface);
  await untilEqual(log, 'on');
  sabotage('window-manager-bridge', 'crash');
  await until(() => log().startsWith('on off'));
  // X may list the old bridge's window for a moment longer.
  await until(async () => {
    for (const id of await desktop.x.findWindows({ title: window.title }))
      await desktop.x.tellWindowManager(id, '_NET_ACTIVE_WINDOW', [2]);
    return log() === 'on off on';
  });
  inhibitor.destroy();
  await untilEqual(log, 'on off on off');
});

test('after SIGHUP, an inhibition ends as it began, and the next has the new commands', async () => {
  const XENVIRONMENT = join(temporaryDirectory(), 'resources');
  writeFileSync(XENVIRONMENT, onAndOff.join('\n'));
  const { daemon, log, window } = await start([], { XENVIRONMENT, DEBUG: '12to11:supervisor' });
  const inhibitor = inhibit(window.surface);
  await untilEqual(log, 'on');
  writeFileSync(XENVIRONMENT, '*idleInhibitCommand: echo new >> $LOG');
  daemon.program.child.kill('SIGHUP');
  await until(() => daemon.stderr.includes('read the resources again'));
  await daemon.census();
  inhibitor.destroy();
  await untilEqual(log, 'on off');
  inhibit(window.surface);
  await untilEqual(log, 'on off new');
});

test("without commands, X's screen saver waits for the inhibitor to go, even one without the focus", async () => {
  const own = await startDesktop();
  const saver = await own.x.extension('screen-saver');
  const read = () => own.x.callOn(saver, 'QueryInfo', own.x.root);
  const [off, on] = [0, 1];
  const inhibitor = inhibit((await openFocused(own)).surface);
  await inhibitor.client.roundtrip();
  await openFocused(own);
  await own.runX(['xset', 's', '1']).output();
  await own.input.moveTo(5, 5);
  await until(async () => (await read()).idle > 2500, 'the time-out to be long past');
  expect((await read()).state).toBe(off);
  inhibitor.destroy();
  await until(async () => (await read()).state === on);
});

describe("X's idle time", () => {
  const own = useDesktop({ width: 800, height: 600 });
  const read = async () => own.x.callOn(await own.x.extension('screen-saver'), 'QueryInfo', own.x.root);
  const untilIdle = (milliseconds) => until(async () => (await read()).idle > milliseconds);

  test('is reset, which is no input to those who ask for input alone', async () => {
    const { client, surface } = await openFocused(own);
    const inputOnly = client
      .global('ext_idle_notifier_v1')
      .get_input_idle_notification(300, client.global('wl_seat'));
    await inputOnly.next('idled');
    await untilIdle(300);
    inhibit(surface);
    await until(async () => (await read()).idle < 300);
    await untilIdle(100);
    expect(inputOnly.all('resumed')).toEqual([]);
    await own.input.tap('a');
    await inputOnly.next('resumed');
    await inputOnly.next('idled');
  });

  test.each([
    ['blanked', () => own.runX(['xset', 's', 'activate']).output()],
    [
      'locked',
      () => own.x.client.MapWindow(own.x.createWindow({ width: 800, height: 600, overrideRedirect: 1 })),
    ],
  ])('goes on while the screen is %s', async (_, leave) => {
    const { surface } = await openFocused(own);
    await own.input.tap('a');
    await leave();
    await untilIdle(300);
    const times = [(await read()).idle];
    inhibit(surface);
    await until(async () => times.push((await read()).idle) && times.at(-1) > times[0] + 300);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
  });
});

test('mpv inhibits idling while it plays', async () => {
  const { log } = await start();
  const mpv = desktop.runWayland(['mpv', '--no-config', '--vo=wlshm', '--title=film', 'av://lavfi:testsrc']);
  await desktop.x.focus(await desktop.x.waitForWindow({ title: 'film' }));
  await untilEqual(log, 'on');
  await mpv.stop();
  await untilEqual(log, 'on off');
});
