import { cpSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '#shared/installed-files';
import {
  executable,
  Program,
  temporaryDirectory,
  untilEqual,
  useDesktop,
  WaylandClient,
} from '#test/harness/index';

// openbox would give a window without an icon one of its own.
const desktop = useDesktop({ windowManager: 'none', daemon: false });
const folders = ['dist', 'build/Release'];
const filesIn = (folder: string) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? entry.name : []));

function installCopy() {
  const root = temporaryDirectory();
  const built = folders.flatMap((folder) =>
    filesIn(join(packageRoot(), folder)).map((name) => join(folder, name)),
  );
  for (const path of ['bin', 'package.json', ...built])
    cpSync(join(packageRoot(), path), join(root, path), { recursive: true });
  symlinkSync(join(packageRoot(), 'node_modules'), join(root, 'node_modules'));
  return { root, built: built.map((path) => join(root, path)) };
}

function addProgramWithIcon(home: string) {
  mkdirSync(join(home, 'applications'));
  writeFileSync(join(home, 'applications/pen.desktop'), `[Desktop Entry]\nIcon=${home}/pen.svg\n`);
  writeFileSync(
    join(home, 'pen.svg'),
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><rect width="1" height="1" fill="lime"/></svg>',
  );
}

test.each([
  ['has other files of the same names', (path: string) => writeFileSync(path, 'throw new Error("too new")')],
  ['no longer has those files', () => {}],
])('a daemon replaces its actors and loads late parts after an upgrade that %s', async (_, putNew) => {
  const { root, built } = installCopy();
  const home = temporaryDirectory();
  addProgramWithIcon(home);
  const env = { DISPLAY: desktop.display, HOME: home, XDG_RUNTIME_DIR: home, XDG_DATA_HOME: home };
  const daemon = new Program([join(root, 'bin/12to11'), '-printsocket', '-socket', 'old'], { env });
  await daemon.printed(/old\n/);
  const client = await WaylandClient.connect(join(home, 'old'));
  const window = await desktop.openToplevel(client, { paint: 0xff336699 });

  for (const path of built) {
    rmSync(path);
    putNew(path);
  }

  // This gives each actor that talks to X a new thread.
  for (const option of ['-detach', '-attach'])
    await new Program([executable, '-socket', 'old', option], { env }).output();
  await untilEqual(async () => desktop.x.screenPixel((await window.shown(desktop.x)).id, 10, 10), 0x336699);

  // The first SVG icon needs a job's bundle, and resvg.
  const { id } = await desktop.openToplevel(client, { appId: 'pen' });
  await untilEqual(async () => (await desktop.x.numbers(id, '_NET_WM_ICON'))?.[2], 0xff00ff00);
  expect(daemon.stderr).not.toMatch(/error|cannot|restarting/i);
});
