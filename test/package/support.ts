import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packageRoot } from '#shared/native/load-addon';
import { Program, temporaryDirectory, until, type Desktop } from '#test/harness/index';

/** Installing compiles the addons, which takes longer than any other wait. */
export const installMilliseconds = 600_000;

/** With the user's own npm settings, but not those that `npm test` gives its scripts for this checkout. */
export async function run(cwd: string, program: string, ...args: string[]) {
  const ofThisRun = /^(npm_(?!config_)|npm_config_(local_|global_)?prefix$|GIT_(DIR|INDEX_FILE|WORK_TREE)$)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !ofThisRun.test(name)));
  env.PATH = env.PATH.replace(/[^:]*node_modules\/\.bin:/g, '');
  // Optimizing is half of the time, and no part of what is tested.
  const settings = { CXXFLAGS: '-O0', npm_config_prefer_offline: 'true' };
  return (await promisify(execFile)(program, args, { cwd, env: { ...env, ...settings } })).stdout;
}

/** A git repository of the sources as they are now, with nothing built. */
export async function freshClone() {
  const [root, clone] = [packageRoot(), temporaryDirectory()];
  const made = ['.git', 'node_modules', 'build', 'dist', 'release', 'protocols/generated', 'test/artifacts'];
  cpSync(root, clone, { recursive: true, filter: (path) => !made.some((name) => path === join(root, name)) });
  await run(clone, 'chmod', 'a+rx', '.');
  await run(clone, 'git', 'init');
  await run(clone, 'git', 'add', '.');
  await run(
    clone,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.org',
    'commit',
    '--no-verify',
    '--no-gpg-sign',
    '-m',
    'All',
  );
  return clone;
}

export async function pack(clone: string) {
  return join(clone, (await run(clone, 'npm', 'pack', '--silent')).trim());
}

/** Installs into a folder whose name has a space, and which other users can read. */
export async function install(source: string, options: string[]) {
  const prefix = join(temporaryDirectory(), 'my programs');
  mkdirSync(prefix);
  await run(prefix, 'chmod', 'a+rx', '..');
  const global = options.includes('-g');
  if (!global) writeFileSync(join(prefix, 'package.json'), '{}');
  await run(prefix, 'npm', 'install', ...options, ...(global ? ['--prefix', prefix] : []), source);
  const executable = join(prefix, global ? 'bin/12to11' : 'node_modules/.bin/12to11');
  expect(existsSync(executable)).toBe(true);
  return { prefix, executable, root: join(prefix, global ? 'lib' : '', 'node_modules/12to11') };
}

/** As an ordinary user, even if the tests run as root. */
export async function runInstalled(desktop: Desktop, command: string[]) {
  const home = temporaryDirectory();
  const isRoot = process.getuid() === 0;
  if (isRoot) await run(home, 'chown', '65534', '.');
  const asUser = isRoot ? ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'] : [];
  const env = { DISPLAY: desktop.display, HOME: home, XDG_RUNTIME_DIR: home };
  return new Program([...asUser, ...command], { env, cwd: home });
}

export async function expectToRunFoot(desktop: Desktop, executable: string) {
  const foot = ['foot', '--title=installed', '--override=colors.background=336699', 'cat'];
  const daemon = await runInstalled(desktop, [executable, 'env', '-u', 'DISPLAY', ...foot]);
  await daemon.until(async () => {
    const [window] = await desktop.x.findWindows({ title: 'installed' });
    return (await desktop.x.screenPixel(window, 100, 100)) === 0x336699;
  }, "foot's window");
  await daemon.stop();
  await until(async () => (await desktop.x.findWindows({ title: 'installed' })).length === 0);
}
