// The service where systemd doesn't run it.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  executable,
  onCleanUp,
  Program,
  startDesktop,
  temporaryDirectory,
  until,
  untilEqual,
  useDesktop,
  WaylandClient,
} from '#test/harness/index';
import { runDaemon, xrmOptions } from './support';

const desktop = useDesktop({ daemon: false });

async function install({ display = desktop.display, args = [], env = {} } = {}) {
  const [home, directory] = [temporaryDirectory(), temporaryDirectory()];
  writeFileSync(join(home, 'systemctl'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
  const variables = { HOME: home, PATH: `${home}:${process.env.PATH}`, ...env };
  const start = (words: string[], more = {}) =>
    runDaemon(display, words, { ...variables, ...more }, directory);
  const run = async (words: string[], more = {}) => String(await start(words, more).output());
  onCleanUp(() => run(['-remove-service']));
  const said = await run(['-install-service', ...args]);
  const rowsIn = (list: string) =>
    list
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split(/ +/));
  return {
    ...{ home, directory, start, run, said },
    path: join(directory, 'wayland-12to11'),
    daemons: async () => rowsIn(await run(['-list'])),
    /** How many daemons run while that command does. */
    countUnder: async (options: string[], more = {}) =>
      rowsIn(await run([...options, executable, '-list'], more)).length,
  };
}

test('the socket is there at once, with no daemon until a client comes, and outlives one that is killed', async () => {
  const { path, daemons, run, said } = await install();
  expect(said).toMatch(/add this line .*\n.* -start-service\nThe service is listening/);
  expect(await daemons()).toEqual([]);
  expect(await run(['-check'])).toMatch(
    /Installed +as an autostart entry\n +Reachable +yes: its daemon starts with/,
  );
  const { ino } = statSync(path);
  const client = await WaylandClient.connect(path);
  process.kill(Number((await daemons())[0][1]), 'SIGKILL');
  await client.disconnected();
  await desktop.openToplevel(await WaylandClient.connect(path));
  expect(statSync(path).ino).toBe(ino);
});

test('a daemon that fails to start refuses each client after two tries, and the socket stays', async () => {
  const { path, directory, run } = await install({ env: { GLOBAL_SCALE: 'big' } });
  for (let count = 0; count < 6; count++) await new WaylandClient(path).disconnected();
  const log = readFileSync(join(directory, '12to11.log'), 'utf8');
  expect(log.match(/GLOBAL_SCALE is "big"/g).length).toBeLessThanOrEqual(12);
  expect(await run(['sh', '-c', 'wayland-info | grep -c wl_compositor'], { GLOBAL_SCALE: undefined })).toBe(
    '1\n',
  );
  expect(existsSync(path)).toBe(true);
});

test('the entry starts it at a login, with its options, and a logout or -remove-service leaves nothing', async () => {
  const login = await startDesktop({ windowManager: 'none', daemon: false, ownDisplay: true });
  const args = xrmOptions('*wmProtocols:', '*ximFont: "50%" $x \\ `é`');
  const { home, directory, path, run, said } = await install({
    display: login.display,
    args,
    env: { XDG_CURRENT_DESKTOP: 'X-Cinnamon' },
  });
  expect(said).toContain('Your desktop runs it at each login');
  await WaylandClient.connect(path);
  await login.server.program.stop();
  await untilEqual(() => readdirSync(directory), ['12to11.log']);

  const entry = join(home, '.config/autostart/12to11.desktop');
  const launch =
    'import sys; from gi.repository import Gio; Gio.DesktopAppInfo.new_from_filename(sys.argv[1]).launch()';
  await new Program(['/usr/bin/python3', '-c', launch, entry], {
    env: { DISPLAY: desktop.display, XDG_RUNTIME_DIR: directory, HOME: home },
  }).output();
  expect(readFileSync(join(directory, '12to11.command'), 'utf8').split('\0').slice(3, -1)).toEqual(args);
  const { id } = await desktop.openToplevel(await WaylandClient.connect(path));
  expect(await desktop.x.atoms(id, 'WM_PROTOCOLS')).not.toContain('_NET_WM_PING');
  await run(['-remove-service']);
  expect([readdirSync(directory), existsSync(entry)]).toEqual([[], false]);
});

test('with -persist, programs outlive a logout, and the next login brings them back', async () => {
  const login = await startDesktop({ windowManager: 'none', daemon: false, ownDisplay: true });
  const { path, run, daemons } = await install({ display: login.display, args: ['-persist'] });
  const { title } = await login.openToplevel(await WaylandClient.connect(path));
  await login.server.program.stop();
  await until(async () => (await daemons())[0][2] === 'detached');
  await run(['-start-service', '-persist'], { DISPLAY: desktop.display });
  expect(await desktop.x.findWindows({ title })).toHaveLength(1);
});

describe('a command', () => {
  test('shares the daemon, on a socket of its own that ends with it, and keeps its status', async () => {
    const { directory, start, daemons } = await install();
    const command = start(['sh', '-c', 'echo $WAYLAND_DISPLAY; foot -T shared cat; exit 7']);
    const window = await desktop.x.waitForWindow({ title: 'shared' });
    expect(command.stdout).toBe(`wayland-12to11-${command.pid}\n`);
    expect((await daemons()).map((row) => [row[0], row[4]])).toEqual([['wayland-12to11', 'foot']]);
    await desktop.x.tellWindowManager(window, '_NET_CLOSE_WINDOW', [0, 2]);
    expect(await command.finished()).toBe(7);
    await untilEqual(() => readdirSync(directory).filter((name) => name.includes(`-${command.pid}`)), []);
    expect(await daemons()).toHaveLength(1);
  });

  test('gets a daemon of its own for other settings or another display', async () => {
    const { countUnder, daemons } = await install();
    const elsewhere = await startDesktop({ windowManager: 'none', daemon: false });
    expect(await countUnder([], { DEBUG: 'express:*' })).toBe(1);
    for (const [options, env] of [
      [[], { RENDERER: 'picture' }],
      [['-name', 'other'], {}],
      [[], { DISPLAY: elsewhere.display }],
    ] as const) {
      expect(await countUnder([...options], env)).toBe(2);
      await until(async () => (await daemons()).length === 1);
    }
  });

  test('has its own startup id, and the resources that are there now', async () => {
    const { home, start, run } = await install();
    await run(['true']);
    writeFileSync(join(home, '.Xdefaults'), '*wmProtocols:\n');
    for (const title of ['one', 'two']) {
      start(['env', '-u', 'DESKTOP_STARTUP_ID', 'foot', '-T', title, 'cat'], {
        DESKTOP_STARTUP_ID: `${title}_TIME5`,
      });
      const window = await desktop.x.waitForWindow({ title });
      expect(await desktop.x.text(window, '_NET_STARTUP_ID')).toBe(`${title}_TIME5`);
      expect(await desktop.x.atoms(window, 'WM_PROTOCOLS')).not.toContain('_NET_WM_PING');
    }
  });

  test('called waydroid gets the socket that lasts', async () => {
    const { home, run } = await install();
    writeFileSync(join(home, 'waydroid'), '#!/bin/sh\necho $WAYLAND_DISPLAY\n', { mode: 0o755 });
    expect(await run(['waydroid', 'session', 'start'])).toBe('wayland-12to11\n');
  });
});

test("a program's own DESKTOP_STARTUP_ID reaches its first window, and no later program's", async () => {
  await desktop.startDaemon();
  const ids = [];
  for (const title of ['first', 'second']) {
    desktop.runWayland(['foot', '-T', title, 'cat'], { env: { DESKTOP_STARTUP_ID: 'menu_TIME5' } });
    ids.push(
      (
        await desktop.x.property(await desktop.x.waitForWindow({ title }), '_NET_STARTUP_ID')
      )?.data.toString(),
    );
  }
  expect(ids).toEqual(['menu_TIME5', undefined]);
});
