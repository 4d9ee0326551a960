import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  attach,
  commitFrame,
  startDesktop,
  temporaryDirectory,
  until,
  untilEqual,
} from '#test/harness/index';

const outputGlobals = (client) => client.globals.filter((global) => global.interface === 'wl_output');

/** Binds an output, and gives a function for all that it has said. */
function watchOutput(client, global = outputGlobals(client)[0]) {
  const output = client.bind(global);
  const xdgOutput = client.global('zxdg_output_manager_v1').get_xdg_output(output);
  const describe = () => ({
    ...output.last('name'),
    ...output.last('scale'),
    mode: output.last('mode'),
    logical: { ...xdgOutput.last('logical_position'), ...xdgOutput.last('logical_size') },
  });
  return { output, describe };
}

async function sizeOf(desktop, window) {
  const { width, height } = await desktop.x.geometry(window.id);
  return [width, height];
}

test.each([[[]], [['RANDR']]])(
  'a server that reports no refresh rate has one output at 60 Hz (without %j)',
  async (without) => {
    const desktop = await startDesktop({ windowManager: 'none', width: 800, height: 600, without });
    const client = await desktop.connect();
    const { output, describe } = watchOutput(client);
    await client.roundtrip();
    expect(outputGlobals(client)).toHaveLength(1);
    expect(client.eventNames(output).slice(0, 6)).toEqual(
      ['geometry', 'mode', 'scale', 'name', 'description', 'done'].map((name) => `wl_output.${name}`),
    );
    expect(describe()).toMatchObject({
      factor: 1,
      mode: { width: 800, height: 600, refresh: 60000 },
      logical: { x: 0, y: 0, width: 800, height: 600 },
    });
  },
);

test("an xdg_output's name has only letters, digits and dashes", async () => {
  const desktop = await startDesktop({ windowManager: 'none', daemon: false });
  await desktop.runX(['xrandr', '--setmonitor', 'DP-0.8', '640/200x480/150+0+0', 'screen']).output();
  const client = await (await desktop.startDaemon()).connect();
  const outputs = outputGlobals(client).map((global) => client.bind(global));
  const xdgOutputs = outputs.map((output) => client.global('zxdg_output_manager_v1').get_xdg_output(output));
  await client.roundtrip();
  expect(outputs.map((output) => output.last('name').name)).toContain('DP-0.8');
  expect(xdgOutputs.map((output) => output.last('name').name)).toContain('DP-0-8');
});

test('monitors come, change and go, and a window enters, leaves and goes fullscreen on them', async () => {
  const desktop = await startDesktop({ server: 'xorg' });
  const xrandr = (line) => desktop.runX(['xrandr', ...line.split(' ')]).output();
  const client = await desktop.connect();
  const first = watchOutput(client);
  const window = await desktop.openToplevel(client);
  expect(await window.surface.next('enter')).toEqual({ output: first.output });
  const left = first.describe().logical.width;

  await xrandr('--newmode small 36 800 800 800 800 600 600 600 600');
  await xrandr('--newmode tiny 15.36 640 640 640 640 480 480 480 480');
  await xrandr('--addmode DUMMY1 small');
  await xrandr('--addmode DUMMY1 tiny');
  await xrandr('--output DUMMY1 --mode small --right-of DUMMY0');
  const global = await client.until(() => outputGlobals(client)[1]);
  const second = watchOutput(client, global);
  await untilEqual(second.describe, {
    name: 'DUMMY1',
    factor: 1,
    mode: { flags: 1, width: 800, height: 600, refresh: 75000 },
    logical: { x: left, y: 0, width: 800, height: 600 },
  });

  await desktop.x.move(window.id, left - 100, 50);
  expect(await window.surface.next('enter')).toEqual({ output: second.output });
  expect(window.surface.all('leave')).toEqual([]);
  await desktop.x.move(window.id, 100, 50);
  expect(await window.surface.next('leave')).toEqual({ output: second.output });

  window.toplevel.set_fullscreen(second.output);
  await untilEqual(() => desktop.x.geometry(window.id), { x: left, y: 0, width: 800, height: 600 });
  expect(await window.surface.next('leave')).toEqual({ output: first.output });
  window.toplevel.unset_fullscreen();
  await untilEqual(() => desktop.x.geometry(window.id), { x: 100, y: 50, width: 200, height: 150 });

  await xrandr('--output DUMMY1 --mode tiny');
  await untilEqual(() => second.describe().mode, { flags: 1, width: 640, height: 480, refresh: 50000 });
  await xrandr('--output DUMMY1 --off');
  expect(await client.registry.next('global_remove')).toEqual({ name: global.name });
  // A client may bind a global before it has heard that it is gone.
  client.bind(global).release();
  await client.roundtrip();
});

test('a live change of XSETTINGS rescales outputs and windows, and a client that cannot scale is scaled for', async () => {
  const desktop = await startDesktop({ width: 1200, height: 900 });
  const settings = join(temporaryDirectory(), 'settings');
  const client = await desktop.connect();
  const { describe } = watchOutput(client);
  const window = await desktop.openToplevel(client, { paint: (x) => (x % 2 ? 0xffffffff : 0xff000000) });
  const fractional = client.global('wp_fractional_scale_manager_v1').get_fractional_scale(window.surface);
  expect(await fractional.next('preferred_scale')).toEqual({ scale: 120 });

  writeFileSync(settings, 'Net/ThemeName "Adwaita"\nGdk/WindowScalingFactor 2\n');
  const manager = desktop.runX(['xsettingsd', '-c', settings]);
  expect(await window.surface.next('preferred_buffer_scale')).toEqual({ factor: 2 });
  expect(await fractional.next('preferred_scale')).toEqual({ scale: 240 });
  await untilEqual(describe, {
    name: 'screen',
    factor: 2,
    mode: expect.objectContaining({ width: 1200 }),
    logical: { x: 0, y: 0, width: 600, height: 450 },
  });
  await untilEqual(() => sizeOf(desktop, window), [400, 300]);
  await untilEqual(
    () => Promise.all([396, 397, 398, 399].map((x) => desktop.x.pixel(window.id, x, 299))),
    [0, 0, 0xffffff, 0xffffff],
  );

  writeFileSync(settings, `Xft/DPI ${120 * 1024}\n`);
  manager.signal('SIGHUP');
  expect(await fractional.next('preferred_scale')).toEqual({ scale: 150 });
  await untilEqual(() => sizeOf(desktop, window), [250, 188]);
  await manager.stop();
  expect(await window.surface.next('preferred_buffer_scale')).toEqual({ factor: 1 });
  await untilEqual(() => sizeOf(desktop, window), [200, 150]);
});

test('Xft.dpi 144 is the scale 1.5, drawn pixel for pixel', async () => {
  const desktop = await startDesktop();
  const client = await desktop.connect();
  const window = await desktop.openToplevel(client, { width: 101, height: 50 });
  const fractional = client.global('wp_fractional_scale_manager_v1').get_fractional_scale(window.surface);
  await desktop.x.setProperty(desktop.x.root, 'RESOURCE_MANAGER', 'STRING', 'Xft.dpi:\t144\n');
  await fractional.next('preferred_scale', ({ scale }) => scale === 180);
  await client.until(() => window.states.includes('activated'));
  window.followsConfigures = false;
  client.global('wp_viewporter').get_viewport(window.surface).set_destination(101, 50);
  const checks = (x, y) => ((x + y) % 2 ? 0xffffff : 0);
  attach(window.surface, { width: 152, height: 75, paint: (x, y) => 0xff000000 + checks(x, y) });
  await commitFrame(window.surface);
  await untilEqual(() => sizeOf(desktop, window), [152, 75]);
  await until(async () => {
    const { pixel } = await desktop.x.image(window.id);
    return Array.from({ length: 152 * 75 }).every(
      (_, at) => pixel(at % 152, Math.floor(at / 152)) === checks(at % 152, Math.floor(at / 152)),
    );
  });
});

test.each([
  [{ GLOBAL_SCALE: '2' }, 2, [400, 300]],
  [{ GLOBAL_SCALE: '1.5' }, 2, [300, 225]],
  [{ OUTPUT_SCALE: '3' }, 3, [200, 150]],
  [{ GLOBAL_SCALE: '2', OUTPUT_SCALE: '1' }, 1, [400, 300]],
])('with %j, outputs report %i and a window is %j', async (env, factor, size) => {
  const desktop = await startDesktop({ windowManager: 'none', daemon: { env } });
  const client = await desktop.connect();
  const { describe } = watchOutput(client);
  const window = await desktop.openToplevel(client);
  expect([describe().factor, await sizeOf(desktop, window)]).toEqual([factor, size]);
});

test('a scale lock rescales outputs until it is destroyed', async () => {
  const client = await (await startDesktop({ windowManager: 'none' })).connect();
  const { output } = watchOutput(client);
  await client.roundtrip();
  const lock = client.global('test_manager').get_scale_lock(2);
  lock.set_scale(3);
  lock.destroy();
  await client.roundtrip();
  expect(output.all('scale').map(({ factor }) => factor)).toEqual([1, 2, 3, 1]);
});
