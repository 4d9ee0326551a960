import { cpSync, existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '#shared/native/load-addon';
import {
  executable,
  Program,
  startDesktop,
  temporaryDirectory,
  until,
  useDesktop,
  WaylandClient,
} from '#test/harness/index';
import { runDaemon, saboteur, xrmOptions } from './support';

const desktop = useDesktop({ windowManager: 'none', daemon: false });
const releases = ['0.1.0', '0.2.0'];

async function listenForNotifications(prefix = '') {
  const NOTIFY_SOCKET = prefix + join(temporaryDirectory(), 'notify');
  const listener = new Program(['python3', join(__dirname, 'notify-listener.py'), NOTIFY_SOCKET]);
  await listener.printed(/listening/);
  return { NOTIFY_SOCKET, listener, messages: () => listener.stdout.split('\n').slice(1, -1) };
}

describe('notification', () => {
  test.each(['', '@'])('readiness, reloading and stopping reach an address like %s/path', async (prefix) => {
    const { NOTIFY_SOCKET, listener, messages } = await listenForNotifications(prefix);
    const daemon = runDaemon(desktop.display, [], { NOTIFY_SOCKET });
    await listener.printed(/READY=1/);
    const client = await WaylandClient.connect(join(daemon.directory, 'wayland-1'));
    daemon.signal('SIGHUP');
    await listener.printed(/^READY=1$/m);
    await desktop.openToplevel(client);
    expect(await daemon.stop()).toBe(0);
    await listener.printed(/STOPPING.*\n/);
    expect(messages()).toEqual([
      'READY=1;STATUS=Serving wayland-1',
      expect.stringMatching(/^RELOADING=1;MONOTONIC_USEC=\d+$/),
      'READY=1',
      'STOPPING=1;STATUS=Stopped',
    ]);
  });

  test('the watchdog is fed until an actor hangs for good, which ends in a failure', async () => {
    const { NOTIFY_SOCKET, listener, messages } = await listenForNotifications();
    const { env, sabotage, directory } = saboteur();
    const daemon = runDaemon(desktop.display, [], { NOTIFY_SOCKET, WATCHDOG_USEC: '150000', ...env });
    await listener.printed(/^READY=1.*\n(WATCHDOG=1\n){3}/m);
    sabotage('surface', 'hang');
    await until(() => !existsSync(join(directory, 'surface')));
    new Program(['wayland-info'], {
      env: { XDG_RUNTIME_DIR: daemon.directory, WAYLAND_DISPLAY: 'wayland-1' },
    });
    expect(await daemon.finished()).toBe(1);
    await listener.printed(/STOPPING.*\n/);
    expect(messages().at(-1)).toBe('STOPPING=1;STATUS=surface failed: it hung');
  });

  test('a manager that has gone costs one line', async () => {
    const NOTIFY_SOCKET = join(temporaryDirectory(), 'absent');
    const daemon = runDaemon(desktop.display, ['wayland-info'], { NOTIFY_SOCKET });
    expect(await daemon.finished()).toBe(0);
    expect(daemon.stderr).toMatch(/^12to11: cannot notify .*absent: .*\n$/);
  });
});

describe('socket activation', () => {
  async function activate(options: string[], args: string[] = []) {
    const directory = temporaryDirectory();
    const path = join(directory, 'wayland-12to11');
    const settings = [`DISPLAY=${desktop.display}`, `XDG_RUNTIME_DIR=${directory}`, `HOME=${directory}`];
    const daemon = new Program([
      ...['systemd-socket-activate', '--listen', path],
      ...settings.map((setting) => `--setenv=${setting}`),
      ...options,
      ...[executable, '-printsocket', ...args],
    ]);
    await daemon.until(() => daemon.stderr.includes('Listening on'));
    return { directory, path, daemon };
  }

  test('the client that starts the daemon is served, and the socket outlives it', async () => {
    const { directory, path, daemon } = await activate([]);
    await desktop.openToplevel(await WaylandClient.connect(path));
    await daemon.printed(/^wayland-12to11\n$/);
    expect(await daemon.stop()).toBe(0);
    expect(readdirSync(directory)).toEqual(['wayland-12to11']);
  });

  test.each(releases)('the units that release %s installed start it', async (release) => {
    const setting = (unit: string, name: string) =>
      new RegExp(`^${name}=(.*)`, 'm').exec(
        readFileSync(join(__dirname, `units-${release}`, unit), 'utf8'),
      )[1];
    const directory = temporaryDirectory();
    const path = setting('12to11.socket', 'ListenStream').replace('%t', directory);
    const words = setting('12to11.service', 'ExecStart')
      .replace('NODE', process.execPath)
      .replace('PACKAGE', packageRoot());
    const { NOTIFY_SOCKET, listener } = await listenForNotifications();
    const variables = {
      DISPLAY: desktop.display,
      XDG_RUNTIME_DIR: directory,
      NOTIFY_SOCKET,
      PATH: '/no/node',
    };
    const daemon = new Program([
      ...['systemd-socket-activate', '--listen', path],
      ...Object.entries(variables).map(([name, value]) => `--setenv=${name}=${value}`),
      ...JSON.parse(`[${words.replaceAll('" "', '","')}]`),
    ]);
    await daemon.until(() => daemon.stderr.includes('Listening on'));
    const { id } = await desktop.openToplevel(await WaylandClient.connect(path));
    expect(await desktop.x.atoms(id, 'WM_PROTOCOLS')).not.toContain('_NET_WM_PING');
    await listener.printed(/READY=1;STATUS=Serving wayland-12to11/);
    const reload = setting('12to11.service', 'ExecReload');
    await new Program(['sh', '-c', reload], { env: { MAINPID: String(daemon.pid) } }).output();
    await listener.printed(/RELOADING=1.*\nREADY=1/);
    const command = runDaemon(desktop.display, ['sh', '-c', '"$0" -list', executable], {}, directory);
    expect(
      String(await command.output())
        .trim()
        .split('\n'),
    ).toHaveLength(2);
    expect(await daemon.stop()).toBe(0);
  });

  test.each([
    ['is not set', ''],
    ['has gone', 'unix:59999'],
  ])(
    'while DISPLAY %s it refuses clients and stays, and serves those that come once systemd has one',
    async (_, stale) => {
      const tools = temporaryDirectory();
      writeFileSync(join(tools, 'systemctl'), `#!/bin/sh\nexec /bin/cat ${tools}/environment\n`, {
        mode: 0o755,
      });
      const { NOTIFY_SOCKET, listener } = await listenForNotifications();
      const variables = { DISPLAY: stale, PATH: `${tools}:${process.env.PATH}`, NOTIFY_SOCKET };
      const { path, daemon } = await activate(
        Object.entries(variables).map(([name, value]) => `--setenv=${name}=${value}`),
      );
      await new WaylandClient(path).disconnected();
      await listener.printed(/READY=1.*\nSTATUS=Waiting for a display/);
      await daemon.until(() => /refused a client: .*(DISPLAY is not set|unix:59999)/.test(daemon.stderr));

      writeFileSync(join(tools, 'environment'), `LANG=C\nDISPLAY=${desktop.display}\nXMODIFIERS=$'a b'\n`);
      await desktop.openToplevel(await WaylandClient.connect(path));
      expect(daemon.running).toBe(true);
    },
  );

  test('a command is the first client of the two sockets of our unit, and the end of X is no failure', async () => {
    const own = await startDesktop({ windowManager: 'none', daemon: false, ownDisplay: true });
    const directory = temporaryDirectory();
    const unit = readFileSync(join(packageRoot(), 'systemd/12to11.socket'), 'utf8');
    const daemon = new Program([
      'systemd-socket-activate',
      ...[...unit.matchAll(/^ListenStream=%t(.*)/gm)].map(([, path]) => `--listen=${directory}${path}`),
      ...[`--setenv=XDG_RUNTIME_DIR=${directory}`, executable],
    ]);
    await daemon.until(() => daemon.stderr.includes('12to11.launch'));
    const list = await runDaemon(own.display, [executable, '-list'], {}, directory).output();
    expect(String(list)).toMatch(
      new RegExp(`^SOCKET.*\\nwayland-12to11 +${daemon.pid} +${own.display} .*\\n$`),
    );
    await own.server.program.stop();
    expect(await daemon.finished()).toBe(0);
    expect(readdirSync(directory).sort()).toEqual(['12to11.launch', 'wayland-12to11']);
  });

  test('programs that it runs get neither the socket nor the variables', async () => {
    const script = 'env | grep -E "^(LISTEN|WATCHDOG)_"; test ! -S /proc/$$/fd/3';
    const { path, daemon } = await activate(['--setenv=WATCHDOG_USEC=9000000'], ['sh', '-c', script]);
    new Program(['wayland-info'], { env: { WAYLAND_DISPLAY: path } });
    expect(String(await daemon.output())).toBe('wayland-12to11\n');
  });

  test('a unit with Accept=yes gets a message', async () => {
    const { path, daemon } = await activate(['--accept']);
    new Program(['wayland-info'], { env: { WAYLAND_DISPLAY: path } });
    await daemon.until(() => /12to11: the socket from systemd must .* Accept=no/.test(daemon.stderr));
  });

  test("another process's variables are ignored", async () => {
    const daemon = runDaemon(desktop.display, ['-printsocket'], { LISTEN_PID: '1', LISTEN_FDS: '1' });
    await daemon.printed(/^wayland-1\n/);
  });
});

describe('the units', () => {
  /** A home with a `systemctl` that only takes notes, so that no real manager is ever asked. */
  function makeHome(systemctl = 'echo "$@" >> "$HOME/calls"') {
    const home = temporaryDirectory();
    writeFileSync(join(home, 'systemctl'), `#!/bin/sh\n${systemctl}\n`, { mode: 0o755 });
    const env = { PATH: `${home}:${process.env.PATH}` };
    const run = async (...args: string[]) =>
      String(await runDaemon(desktop.display, args, env, home).output());
    const calls = () => readFileSync(join(home, 'calls'), 'utf8').trim().split('\n');
    return { home, units: join(home, '.config/systemd/user'), run, calls };
  }

  test('-install-service writes units that systemd accepts, and starts the socket', async () => {
    const { home, units, run, calls } = makeHome();
    await run('-install-service');
    expect(await run('-install-service', ...xrmOptions('*ximFont: "50%" $x'))).toMatch(/is listening/);
    expect(calls().slice(-5)).toEqual([
      '--user stop 12to11.socket 12to11.service',
      '--user daemon-reload',
      '--user daemon-reload',
      '--user import-environment DISPLAY',
      '--user start 12to11.socket',
    ]);
    expect(existsSync(join(home, '.config/autostart'))).toBe(false);
    const [service, socket] = ['12to11.service', '12to11.socket'].map((name) => join(units, name));
    expect(realpathSync(join(units, 'graphical-session.target.wants/12to11.socket'))).toBe(socket);
    expect(readFileSync(service, 'utf8')).toContain(
      `\nExecStart="${process.execPath}" "--v8-pool-size=1" "${executable}" "-xrm" "*ximFont: \\"50%%\\" $$x"\n`,
    );
    const verify = new Program(['systemd-analyze', '--user', '--man=no', 'verify', service, socket], {
      env: { HOME: home, XDG_RUNTIME_DIR: home },
    });
    await verify.output();
    expect(verify.stderr).not.toMatch(/12to11\.(service|socket)/);
  });

  test('with -persist, the daemon is no part of the session, which only attaches it', async () => {
    const { home, units, run } = makeHome();
    await run('-install-service');
    expect(await run('-install-service', '-persist')).toContain('loginctl enable-linger');
    const names = ['12to11.service', '12to11.socket', '12to11-attach.service'];
    const [service, socket, attach] = names.map((name) => readFileSync(join(units, name), 'utf8'));
    expect(service).toContain(`"${executable}" "-persist"\n`);
    expect(service + socket).not.toMatch(/(PartOf|WantedBy)=graphical/);
    expect(attach).toContain(`"${executable}" -socket wayland-12to11 -attach\n`);
    expect(readdirSync(join(units, 'graphical-session.target.wants'))).toEqual(['12to11-attach.service']);
    expect(readdirSync(join(units, 'sockets.target.wants'))).toEqual(['12to11.socket']);
    const verify = new Program(
      ['systemd-analyze', '--user', '--man=no', 'verify', ...names.map((name) => join(units, name))],
      {
        env: { HOME: home, XDG_RUNTIME_DIR: home },
      },
    );
    await verify.output();
    expect(verify.stderr).not.toMatch(/12to11/);
    await run('-remove-service');
    expect(readdirSync(units, { recursive: true }).filter((name) => name.includes('12to11'))).toEqual([]);
  });

  test('a daemon that has programs takes new options without a restart', async () => {
    const { home, run, calls } = makeHome();
    await run('-install-service');
    await runDaemon(desktop.display, ['-socket', 'wayland-12to11', '-printsocket'], {}, home).printed(/\n/);
    const client = await WaylandClient.connect(join(home, 'wayland-12to11'));
    expect(await run('-install-service', '-persist', ...xrmOptions('*wmProtocols:'))).toMatch(
      /kept its programs/,
    );
    expect(calls().join()).not.toMatch(/restart|stop/);
    expect(await run('-list')).toMatch(/^wayland-12to11 .* yes /m);
    const { id } = await desktop.openToplevel(client);
    expect(await desktop.x.atoms(id, 'WM_PROTOCOLS')).not.toContain('_NET_WM_PING');
  });

  test('-remove-service stops them and leaves no file', async () => {
    const { units, run, calls } = makeHome();
    await run('-install-service');
    await run('-remove-service');
    expect(calls()).toContain('--user stop 12to11.socket 12to11.service');
    expect(readdirSync(units, { recursive: true })).toEqual(['graphical-session.target.wants']);
  });

  test.each(releases)(
    'installing again replaces those of release %s, by an autostart entry if nothing starts them',
    async (release) => {
      for (const isActive of [true, false]) {
        const { home, units, run } = makeHome(`[ $2 != is-active ] || ${isActive}`);
        cpSync(join(__dirname, `units-${release}`), units, { recursive: true });
        await run('-install-service');
        expect(existsSync(join(home, '.config/autostart/12to11.desktop'))).toBe(!isActive);
        if (isActive) expect(readFileSync(join(units, '12to11.service'), 'utf8')).not.toContain('Restart=');
        else expect(readdirSync(units)).toEqual([]);
        await run('-remove-service');
      }
    },
  );
});
