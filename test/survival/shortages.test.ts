// What can be refused or removed costs only the feature that needed it, and only for as long as it lacks.
import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  commitFrame,
  Program,
  startDesktop,
  temporaryDirectory,
  until,
  type Desktop,
} from '#test/harness/index';

const limit = ({ daemon }: Desktop, option: string) =>
  new Program(['prlimit', `--pid=${daemon.program.pid}`, option]).output();

async function expectOnlyScreenshotsToFail(desktop: Desktop, cause: RegExp, cut, restore) {
  const { daemon } = desktop;
  const window = await desktop.openToplevel(await desktop.connect());
  const screenshot = () => desktop.runWayland(['grim', '-g', '0,0 9x9', '/dev/null']).finished();
  await cut();
  expect(await screenshot()).not.toBe(0);
  await commitFrame(window.surface);
  await restore();
  await until(() => daemon.stderr.includes('desktop runs again'));
  expect(await screenshot()).toBe(0);
  expect(daemon.stderr.split('\n').slice(0, -2)).toEqual([expect.stringMatching(cause)]);
}

test('address space', async () => {
  const desktop = await startDesktop();
  const size = () =>
    Number(/VmSize:\s+(\d+)/.exec(readFileSync(`/proc/${desktop.daemon.program.pid}/status`, 'utf8'))[1]);
  await expectOnlyScreenshotsToFail(
    desktop,
    /cannot start desktop: .*ulimit -v/,
    () => limit(desktop, `--as=${(size() + 200_000) * 1024}:`),
    () => limit(desktop, '--as=unlimited:'),
  );
});

test('a new X connection', async () => {
  const directory = temporaryDirectory();
  const [serverFile, XAUTHORITY] = [join(directory, 'server'), join(directory, 'client')];
  const cookie = randomBytes(16).toString('hex');
  const addCookie = (file, display) =>
    new Program(['xauth', '-f', file, 'add', display, '.', cookie]).output();
  await addCookie(serverFile, ':0');
  const desktop = await startDesktop({ daemon: false, serverArgs: ['-auth', serverFile, '-ac'] });
  await addCookie(XAUTHORITY, desktop.display);
  await desktop.startDaemon({ env: { XAUTHORITY } });
  await desktop.runX(['xhost', '-']).output();
  await expectOnlyScreenshotsToFail(
    desktop,
    /cannot start desktop: cannot open X display .*Authorization required/,
    () => rmSync(XAUTHORITY),
    () => addCookie(XAUTHORITY, desktop.display),
  );
});

test('its socket, and the whole runtime directory', async () => {
  const desktop = await startDesktop({ windowManager: 'none' });
  const { daemon } = desktop;
  const window = await desktop.openToplevel(await desktop.connect());
  rmSync(daemon.socketPath);
  await until(() => daemon.connect());
  rmSync(daemon.runtimeDirectory, { recursive: true });
  await until(() => daemon.stderr.includes('cannot listen'));
  mkdirSync(daemon.runtimeDirectory);
  await until(() => daemon.stderr.includes('listening again'));
  await daemon.detach();
  await daemon.attach(desktop.display);
  await Promise.all([commitFrame(window.surface), daemon.connect()]);
  // The old sockets stay open, for containers that have mounted them.
  await daemon.stop();
});
