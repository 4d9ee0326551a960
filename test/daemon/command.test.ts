import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { executable, Program, temporaryDirectory, untilEqual, useDesktop } from '#test/harness/index';
import { runDaemon } from './support';

const desktop = useDesktop({ daemon: false });

const run = (args: string[], env = {}) => runDaemon(desktop.display, args, env);

/** Runs a bash script in which `$RUN` is the wrapper. */
function script(text: string, RUN: string, directory = temporaryDirectory()) {
  const env = { DISPLAY: desktop.display, XDG_RUNTIME_DIR: directory, HOME: directory, RUN };
  return new Program(['bash', '-c', text], { env, cwd: directory });
}

describe('it is as transparent as env', () => {
  const ours = 'WAYLAND_DISPLAY|SDL_VIDEO_DRIVER|ELECTRON_OZONE|MOZ_ENABLE';
  const bare = 'env -i PATH="$PATH" DISPLAY=$DISPLAY XDG_RUNTIME_DIR=$PWD';

  test.each([
    ['limits', 'ulimit -Sn 777; ulimit -Ss 4000; umask 027; $RUN sh -c "ulimit -a; umask"'],
    [
      'ignored and blocked signals',
      'env --ignore-signal=HUP,PIPE --block-signal=USR1 $RUN grep ^Sig[IB] /proc/self/status',
    ],
    [
      'descriptors',
      'echo text >file; $RUN sh -c "cat /dev/fd/3 /dev/fd/4 /dev/fd/40; ls /proc/self/fd" 3<file 4<file 40<file',
    ],
    ['closed descriptors', '$RUN ls /proc/self/fd <&-'],
    ['standard input', 'printf "one\\ntwo" | $RUN cat'],
    ['argument bytes', `$RUN printf '[%s]' $'caf\\xe9' '' '*' -socket $'a\\nb'`],
    [
      'variables',
      `${bare} my.name=1 IFS=x OLDPWD=/no NODE_EXTRA_CA_CERTS=/no odd=$'\\xe9 %41*\\n' long=$(seq -s, 20000) $RUN env | grep -avE '^(${ours})'`,
    ],
    [
      'its process and its parent',
      '$RUN sh -c \'echo $$ $PPID\' >ids & wait; [ "$(<ids)" = "$! $$" ] && echo same',
    ],
    ['having no children', `$RUN python3 -c 'import os; os.wait()' 2>&1 | tail -n 1`],
    ['a status', '$RUN sh -c "exit 7"; echo $?'],
    [
      'death by a signal',
      `python3 -c 'import subprocess, sys; print(subprocess.call(sys.argv[1:]))' $RUN sh -c 'kill -USR2 $$'`,
    ],
    ['a file that may not be run', 'touch file; $RUN ./file; echo $?'],
    ['a script without #!', 'echo "echo ran" >file; chmod +x file; $RUN ./file'],
    [
      'a working directory that has gone',
      'mkdir gone; cd gone; rmdir ../gone; $RUN readlink /proc/self/cwd | grep -o gone.*',
    ],
  ])('for %s', async (_, text) => {
    const directory = temporaryDirectory();
    const expected = await script(text, 'env', directory).output();
    expect(expected.length).toBeGreaterThan(0);
    expect((await script(text, executable, directory).output()).toString('latin1')).toBe(
      expected.toString('latin1'),
    );
  });

  test('a signal to the whole group, as from Ctrl-C, reaches the command once and leaves its display', async () => {
    const loop = 'trap "echo interrupted" INT; echo ready; until read line; do :; done';
    const program = run(['sh', '-c', `${loop}; wayland-info | grep -c wl_compositor; exit 3`]);
    await program.printed(/ready/);
    program.signal('SIGINT');
    await program.printed(/interrupted/);
    program.child.stdin.write('\n');
    expect(await program.finished()).toBe(3);
    expect(program.stdout).toBe('ready\ninterrupted\n1\n');
  });
});

test('a command runs on a private socket, with its own options, and the socket goes with it', async () => {
  const probe = 'echo "$WAYLAND_DISPLAY $0"; env -u DISPLAY wayland-info | grep -c wl_compositor; exit 7';
  const program = run(['-name', 'true', 'sh', '-c', probe, '-help']);
  expect(await program.finished()).toBe(7);
  expect(program.stdout).toMatch(/^wayland-12to11-\d+ -help\n1\n$/);
  await untilEqual(() => readdirSync(program.directory), []);
});

test('it runs through a link, and says that Node is no way to run a command', async () => {
  const link = join(temporaryDirectory(), 'other name');
  symlinkSync(executable, link);
  const text = `ulimit -Sn 777; "$RUN" sh -c 'echo \${WAYLAND_DISPLAY%-*} $(ulimit -Sn)'; node "$RUN" true 2>&1; echo $?`;
  expect(String(await script(text, link).output())).toMatch(
    /^wayland-12to11 777\n12to11: .*not through Node\n1\n$/,
  );
});

test('without a Node that is new enough, it names the one that it needs', async () => {
  const empty = temporaryDirectory();
  writeFileSync(
    join(empty, 'old.js'),
    "Object.defineProperty(process.versions, 'node', { value: '18.19.0' })",
  );
  for (const env of [{ PATH: empty }, { NODE_OPTIONS: `--require ${empty}/old.js` }]) {
    const program = run(['-version'], env);
    expect(await program.finished()).toBe(1);
    expect(program.stderr).toMatch(/^12to11: it needs Node.js 20 or later, and .*\n$/);
  }
});

describe('a command that forks and leaves', () => {
  test.each([
    ['keeps its variables', 'exec foot cat'],
    // Python can't write over its variables as Chromium does, but starting with none looks the same.
    [
      'hides its variables',
      'exec env -i sh -c "read _ <gate; XDG_RUNTIME_DIR=$PWD WAYLAND_DISPLAY=$WAYLAND_DISPLAY exec foot cat"',
    ],
  ])('gives its status at once, and a child that %s opens a window later', async (how, child) => {
    const directory = temporaryDirectory();
    writeFileSync(join(directory, 'child'), how.startsWith('keeps') ? `read _ <gate; ${child}` : child);
    const fork = 'setsid sh child >/dev/null 2>&1 & echo $!; exit 5';
    const caller = script(
      `mkfifo gate; out=$($RUN sh -c '${fork}' 2>&1); echo $? $out`,
      executable,
      directory,
    );
    const [status, pid] = String(await caller.output())
      .split(' ')
      .map(Number);
    try {
      expect(status).toBe(5);
      writeFileSync(join(directory, 'gate'), '\n');
      await desktop.x.waitForWindow({ class: 'foot' });
    } finally {
      process.kill(pid, 'SIGKILL');
    }
    await untilEqual(() => readdirSync(directory).sort(), ['child', 'gate']);
  });
});

describe('toolkits', () => {
  const qt = [
    '/usr/bin/python3',
    '-c',
    'from PyQt6.QtGui import *; a = QGuiApplication([]); print(a.platformName())',
  ];
  const sdl = [
    '/usr/bin/python3',
    '-c',
    `from ctypes import *
s = CDLL("libSDL2-2.0.so.0"); s.SDL_Init(0x20); s.SDL_GetCurrentVideoDriver.restype = c_char_p
print(s.SDL_GetCurrentVideoDriver().decode())`,
  ];
  const backendOf = async (args: string[], env = {}) =>
    String(await run(args, { XDG_SESSION_TYPE: 'x11', ...env }).output()).trim();

  test.each([
    ['Qt', qt, 'QT_QPA_PLATFORM', 'xcb'],
    ['SDL', sdl, 'SDL_VIDEODRIVER', 'x11'],
  ])("%s prefers Wayland, falls back to X, and obeys the user's setting", async (_, command, variable, x) => {
    expect(await backendOf(command)).toBe('wayland');
    expect(await backendOf(['env', 'WAYLAND_DISPLAY=absent', ...command])).toBe(x);
    expect(await backendOf(command, { [variable]: x })).toBe(x);
  });

  test("any other command gets only what can break no program, and keeps the session's type", async () => {
    expect(await backendOf(['env'])).not.toMatch(/SDL_VIDEODRIVER|QT_QPA|ELM_|XDG_SESSION_TYPE=wayland/);
    expect(await backendOf(['env'], { SDL_VIDEODRIVER: 'x11', GDK_BACKEND: 'x11' })).not.toMatch(
      /SDL_VIDEO_DRIVER|MOZ_/,
    );
  });

  /** Runs a new program from its own folder. */
  const runMade = async (make: string, command: string) =>
    String(await script(`${make}; $RUN ${command}`, executable).output());

  test('a program is known by what it links, also behind env', async () => {
    const make = `echo 'char *getenv(); int puts(); int main() { puts(getenv("SDL_VIDEODRIVER")); }' | cc -xc - -Wl,--no-as-needed -l:libSDL2-2.0.so.0`;
    expect(await runMade(make, 'env -u DISPLAY A=b ./a.out')).toBe('wayland,x11\n');
  });

  test('Chromium is known by its files, and gets its switch unless the user gave one', async () => {
    const make = `mkdir bin; touch chrome_100_percent.pak; printf '#!/bin/sh\\necho "$@"' >bin/app; chmod +x bin/app`;
    expect(await runMade(make, 'env A=b bin/app -- page')).toBe('--ozone-platform=wayland -- page\n');
    expect(await runMade(make, 'bin/app --ozone-platform=x11')).toBe('--ozone-platform=x11\n');
  });

  test('what swayidle runs sees no Wayland, as a screen locker needs', async () => {
    const program = run(['swayidle', 'timeout', '1', 'echo "idle: $WAYLAND_DISPLAY$WAYLAND_SOCKET."']);
    expect((await program.printed(/idle: .*\n/))[0]).toBe('idle: .\n');
  });
});
