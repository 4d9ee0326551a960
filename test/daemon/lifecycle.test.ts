import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { executable, Program, startDesktop, temporaryDirectory, useDesktop } from '#test/harness/index';
import { runDaemon } from './support';

const desktop = useDesktop({ windowManager: 'none', daemon: false });

const run = (args: string[], env = {}, directory?: string) =>
  runDaemon(desktop.display, args, env, directory);

const socketOf = async (program: Program) => (await program.printed(/^(.+)\n/))[1];

test.each(['-help', '--help'])('%s prints the usage without needing a display', async (option) => {
  const program = run([option], { DISPLAY: undefined });
  expect(String(await program.output())).toMatch(/^Usage: 12to11 .*-printsocket/s);
});

test('-version prints the version', async () => {
  expect(String(await run(['-version']).output())).toMatch(/^12to11 \d+\.\d+\.\d+\n$/);
});

test.each([
  ['no DISPLAY', [], { DISPLAY: undefined }, 1, /DISPLAY is not set/],
  ['a display that nobody serves', [], { DISPLAY: 'unix:59999' }, 1, /cannot open X display unix:59999/],
  ['no runtime directory', [], { XDG_RUNTIME_DIR: undefined }, 1, /XDG_RUNTIME_DIR is not set/],
  [
    'a missing runtime directory',
    [],
    { XDG_RUNTIME_DIR: '/no/such/place' },
    1,
    /XDG_RUNTIME_DIR \(\/no\/such\/place\)/,
  ],
  ['a bad scale', [], { GLOBAL_SCALE: 'big' }, 1, /GLOBAL_SCALE is "big"/],
  ['an unknown option', ['-frobnicate'], {}, 2, /unknown option -frobnicate/],
  ['an option without its value', ['-socket'], {}, 2, /-socket needs a value/],
  ['an overlong socket name', ['-socket', 'x'.repeat(200)], {}, 1, /path is too long/],
  [
    'a command that does not exist',
    ['no-such-program'],
    {},
    127,
    /cannot run no-such-program: command not found/,
  ],
])('%s gets one line and a failure', async (_, args, env, status, message) => {
  const program = run(args, env);
  expect(await program.finished()).toBe(status);
  expect(program.stderr).toMatch(message);
  expect(program.stderr).toMatch(/^12to11: .*\n$/);
  expect(readdirSync(program.directory)).toEqual([]);
});

test.each(['SIGTERM', 'SIGINT'] as const)('%s ends it quietly, and removes its socket', async (signal) => {
  const program = run(['-printsocket']);
  expect(await socketOf(program)).toBe('wayland-1');
  expect(readdirSync(program.directory).sort()).toEqual([
    expect.stringMatching(/\.control$/),
    'wayland-1',
    'wayland-1.lock',
  ]);
  for (const name of readdirSync(program.directory))
    expect(statSync(join(program.directory, name)).mode & 0o077).toBe(0);
  program.signal(signal);
  expect(await program.finished()).toBe(0);
  expect(program.stderr).toBe('');
  expect(readdirSync(program.directory)).toEqual([]);
});

test('it names its socket on a terminal', async () => {
  const env = { DISPLAY: desktop.display, XDG_RUNTIME_DIR: temporaryDirectory() };
  const terminal = new Program(['script', '-qfc', `exec '${executable}' >/dev/null`, '/dev/null'], { env });
  await terminal.printed(/^12to11: serving WAYLAND_DISPLAY=wayland-1\r\n$/);
});

test("SIGUSR1 does not start Node's debugger", async () => {
  const daemon = await desktop.startDaemon({ env: { NODE_OPTIONS: '--inspect-port=0' } });
  daemon.program.child.kill('SIGUSR1');
  await desktop.openToplevel(await daemon.connect());
  await daemon.census();
  expect(daemon.stderr).toBe('');
});

test('it takes the next free name, and reclaims the socket of one that was killed', async () => {
  const first = run(['-printsocket']);
  await socketOf(first);
  expect(await socketOf(run(['-printsocket'], {}, first.directory))).toBe('wayland-2');
  const clash = run(['-socket', 'wayland-1'], {}, first.directory);
  expect(await clash.finished()).toBe(1);
  expect(clash.stderr).toMatch(/wayland-1 is in use/);
  await first.stop('SIGKILL');
  expect(existsSync(join(first.directory, 'wayland-1'))).toBe(true);
  expect(await socketOf(run(['--printsocket'], {}, first.directory))).toBe('wayland-1');
});

test('it ends with one line when the X server does', async () => {
  const own = await startDesktop({ windowManager: 'none', ownDisplay: true });
  await own.openToplevel(await own.connect());
  own.daemon.expectExit();
  await own.server.program.stop();
  expect(await own.daemon.program.finished()).toBe(1);
  expect(own.daemon.stderr).toBe('12to11: lost the connection to the X server\n');
  expect(readdirSync(own.daemon.runtimeDirectory)).toEqual([]);
});

test('DEBUG picks services, and WAYLAND_DEBUG traces the wire as libwayland does', async () => {
  const daemon = await desktop.startDaemon({
    env: { DEBUG: '12to11:*,-12to11:renderer', WAYLAND_DEBUG: 'server' },
  });
  const client = await daemon.connect();
  const surface = client.bind('wl_compositor', 4).create_surface();
  surface.attach(null, 1, -2);
  client.bind('wl_seat', 2);
  await client.roundtrip();
  await daemon.program.until(() => /wl_seat@\d+\.name\(".*"\)/.test(daemon.program.stderr));
  const { stderr } = daemon.program;
  expect(stderr).toMatch(/ 12to11:surface ready$/m);
  expect(stderr).not.toMatch(/12to11:renderer/);
  expect(stderr).toMatch(
    /^\[ *\d+\.\d{3}\] wl_registry@2\.bind\(\d+, "wl_compositor", 4, new id \[unknown\]@\d+\)$/m,
  );
  expect(stderr).toContain(`] wl_surface@${surface.id}.attach(nil, 1, -2)\n`);
  expect(stderr).toMatch(/^\[ *\d+\.\d{3}\] {2}-> wl_display@1\.delete_id\(\d+\)$/m);
});
