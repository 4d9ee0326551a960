// What `npm run package` left in release/, on new systems with no compiler. `npm run test:release` runs this.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '#shared/installed-files';
import { Program, until, useDesktop } from '#test/harness/index';
import { BareRoot } from './bare-root';
import { installMilliseconds, run } from './support';

const desktop = useDesktop({ daemon: false });
const release = join(packageRoot(), 'release');
const [deb, tarball] = ['.deb', '.tar.gz'].map((ending) =>
  join(
    release,
    readdirSync(release).find((name) => name.endsWith(ending)),
  ),
);
const unpacked = '/home/ann/my programs/bin/12to11';

const start = (root: BareRoot, ...command: string[]) => new Program(root.asUser(desktop.display, ...command));
const outputOf = async (root: BareRoot, ...command: string[]) =>
  String(await start(root, ...command).output());

async function untilFootShows(program: Program) {
  await program.until(async () => {
    const [window] = await desktop.x.findWindows({ title: 'installed' });
    return (await desktop.x.screenPixel(window, 100, 100)) === 0x336699;
  }, "foot's window");
}

async function withFoot(root: BareRoot, command: string[], meanwhile = async () => {}) {
  await root.install('foot', 'fonts-dejavu-core');
  const foot = ['foot', '--title=installed', '--override=colors.background=336699', 'cat'];
  const program = start(root, ...command, 'env', '-u', 'DISPLAY', ...foot);
  await untilFootShows(program);
  await meanwhile();
  await untilFootShows(program);
  await program.stop();
  await until(async () => (await desktop.x.findWindows({ title: 'installed' })).length === 0);
  await until(async () => !/wayland|12to11-|work/.test(await outputOf(root, 'ls')), 'the daemon to end');
}

/** The README's two commands, and then foot's entry as a menu runs it. */
async function checkService(root: BareRoot, program: string) {
  expect(await outputOf(root, program, '-install-service')).toContain('is listening');
  await outputOf(root, program, '-add', 'foot');
  await outputOf(
    root,
    'sh',
    '-c',
    'mkdir -p .config/foot; printf "title=installed\\n[colors]\\nbackground=336699\\n" >.config/foot/foot.ini',
  );
  await root.install('libglib2.0-bin');
  const launcher = start(
    root,
    'sh',
    '-c',
    'SHELL=/bin/cat gio launch .local/share/applications/*foot.desktop; exec cat',
  );
  await untilFootShows(launcher);
  expect(await outputOf(root, program, '-list')).toMatch(/^SOCKET.*\nwayland-12to11 .* foot\n$/);
  await outputOf(root, program, '-remove', 'foot');
  await outputOf(root, program, '-remove-service');
  await launcher.stop();
  expect(await outputOf(root, 'ls')).not.toMatch(/wayland|12to11/);
}

async function checkDeb(root: BareRoot) {
  await root.install(deb);
  expect(await root.asRoot('command -v cc g++ make || true')).toBe('');
  // foot's libraries must not stand in for a dependency that the package forgot.
  expect(await outputOf(root, '12to11', '-check')).toMatch(/can run here/);
  expect(await root.asRoot('ldd /usr/lib/12to11/build/Release/* | grep "not found" | sort -u')).toMatch(
    /^\s*libEGL\S+ => not found\n$/,
  );
  const files = await root.asRoot('dpkg --listfiles 12to11; ls /usr/lib/12to11/dist');
  for (const name of [
    'man1/12to11.1.gz',
    'user/12to11.socket',
    'completions/12to11',
    '_12to11',
    '12to11.fish',
    'surface.cache',
  ])
    expect(files).toContain(name);
  expect(await root.asRoot('cat /usr/lib/systemd/user/12to11.service')).toContain(
    '\nExecStart=/usr/bin/12to11\n',
  );

  await withFoot(root, ['12to11', '-socket', 'work'], async () => {
    await root.install('--reinstall', deb);
    for (const option of ['-detach', '-attach']) await outputOf(root, '12to11', '-socket', 'work', option);
  });

  await checkService(root, '12to11');

  await root.asRoot('apt-get -qq -y remove --auto-remove 12to11');
  // The host's folders are mounted inside, and the checkout may lie in one that is named after us.
  const leftOver = `find / -xdev '(' -path /tmp -o -samefile '${release}' ')' -prune -o -name '*12to11*' -print`;
  const paths = (await root.asRoot(leftOver)).split('\n');
  expect(paths.filter((path) => !release.startsWith(path) && !path.startsWith('/home/ann/'))).toEqual([]);
}

async function checkTarball(root: BareRoot) {
  expect(await root.asRoot('command -v node nodejs || true')).toBe('');
  await root.asRoot(`install -m 644 '${tarball}' /home/ann/a.tar.gz`);
  await outputOf(
    root,
    'sh',
    '-c',
    'mkdir "my programs" && tar -xf a.tar.gz -C "my programs" --strip-components=1',
  );

  const refused = start(root, unpacked, 'true');
  expect(await refused.finished()).toBe(1);
  expect(refused.stderr).toMatch(/^12to11: .*the system library lib(X11|Xau|xcb|xkb)\S+ is missing.*\n$/);

  // The very command that the manual gives.
  const libraries = await outputOf(
    root,
    'sed',
    '-n',
    '/^sudo apt install libx/,/[^\\\\]$/p',
    'my programs/share/doc/12to11/docs/installing.md',
  );
  await root.install(...libraries.match(/\blib\S+/g));
  expect(
    await root.asRoot(`ldd '/home/ann/my programs/build/Release/'* | grep "not found" | sort -u`),
  ).toMatch(/^\s*libEGL\S+ => not found\n$/);
  await withFoot(root, [unpacked]);

  await checkService(root, unpacked);

  const licences = await outputOf(root, 'cat', 'my programs/LICENSE', 'my programs/runtime/LICENSE');
  for (const name of [
    'msgpackr',
    'rxjs',
    'x11',
    'piscina',
    'pngjs',
    '@resvg/resvg-wasm',
    'Node.js is licensed',
  ])
    expect(licences).toContain(`${name} `);
}

test('lintian finds no error in the .deb', async () => {
  expect(await run('/', 'lintian', '--fail-on=error', deb)).not.toMatch(/^E:/m);
});

test(
  'on Debian 13 the .deb runs foot, upgrades under it and leaves nothing, and the tarball runs foot',
  async () => {
    const root = await new BareRoot('trixie').addUser();
    await checkDeb(root);
    // That has removed Node and the libraries too.
    await checkTarball(root);
  },
  installMilliseconds,
);

test(
  'on Debian 12 the tarball runs foot',
  async () => checkTarball(await new BareRoot('bookworm').addUser()),
  installMilliseconds,
);
