import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  Daemon,
  Program,
  startDesktop,
  temporaryDirectory,
  Toplevel,
  until,
  untilEqual,
} from '#test/harness/index';
import { startXvfb } from '#test/lab/x-server';
import { runDaemon } from './support';

test("on screen 1, windows appear there, and screen 0's resources apply", async () => {
  const serverArgs = ['-screen', '1', '640x480x24'];
  const { x, display } = await startDesktop({ windowManager: 'none', daemon: false, serverArgs });
  const setResources = (text) => x.setProperty(x.root, 'RESOURCE_MANAGER', 'STRING', text);
  await setResources('Xft.dpi:\t192\n*wmProtocols:\n');
  const client = await (await Daemon.start(`${display}.1`)).connect();
  const output = client.bind('wl_output');
  expect(await output.next('mode')).toMatchObject({ width: 640, height: 480 });
  await untilEqual(() => output.last('scale')?.factor, 2);

  const { title } = new Toplevel(client, { paint: 0xff336699 });
  const { root } = x.display.screen[1];
  const id = await until(async () => (await x.findWindows({ title }, root))[0]);
  const pixel = async () => (await x.call('GetImage', 2, id, 5, 5, 1, 1, 0xffffff)).data.readUInt32LE(0);
  await untilEqual(pixel, 0x336699);
  expect(await x.atoms(id, 'WM_PROTOCOLS')).not.toContain('_NET_WM_PING');

  await setResources('Xft.dpi:\t288\n');
  await untilEqual(() => output.last('scale').factor, 3);
});

test('a server that wants a cookie gets the one from XAUTHORITY or the home directory', async () => {
  const home = temporaryDirectory();
  const [serverFile, XAUTHORITY] = [join(home, 'server'), join(home, '.Xauthority')];
  const cookie = randomBytes(16).toString('hex');
  const addCookie = (file, display) =>
    new Program(['xauth', '-f', file, 'add', display, '.', cookie]).output();
  // The server takes every cookie in its file, whichever display it is for.
  await addCookie(serverFile, ':0');
  const { display } = await startXvfb({ serverArgs: ['-auth', serverFile] });
  await new Program(['xauth', '-f', XAUTHORITY, 'add', display, 'ANOTHER-KIND-1', 'abcd']).output();
  await addCookie(XAUTHORITY, display);
  for (const env of [{ XAUTHORITY }, { HOME: home }])
    expect(String(await runDaemon(display, ['wayland-info'], env).output())).toContain('wl_seat');

  const untrusted = join(home, 'untrusted');
  await new Program(['xauth', '-f', untrusted, 'generate', display, '.', 'untrusted'], {
    env: { XAUTHORITY },
  }).output();
  const hidden = runDaemon(display, ['wayland-info'], { XAUTHORITY: untrusted });
  expect(await hidden.finished()).toBe(1);
  expect(hidden.stderr).toMatch(/untrusted connection.*ssh -Y/);

  const refused = runDaemon(display, ['wayland-info']);
  expect(await refused.finished()).toBe(1);
  expect(refused.stderr).toMatch(/cannot open X display .* XAUTHORITY/);
});

test('a server is reached through its abstract socket alone', async () => {
  const { display } = await startXvfb();
  rmSync(`/tmp/.X11-unix/X${display.slice(1)}`);
  expect(String(await runDaemon(display, ['wayland-info']).output())).toContain('wl_seat');
});
