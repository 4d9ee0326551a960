import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { executable, Program, temporaryDirectory, until, useDesktop } from '#test/harness/index';

const desktop = useDesktop({ windowManager: 'none' });
const entry = (...lines: string[]) =>
  ['[Desktop Entry]', 'Type=Application', 'Name=Editor', ...lines, ''].join('\n');
const [packaged, own] = ['usr', 'my 100% home/.local/share'].map(
  (data) => `${data}/applications/org.example.Editor.desktop`,
);

/** A user's machine, whose programs note how they were started. */
function machine() {
  const root = temporaryDirectory();
  const at = (path: string) => join(root, path);
  const env = {
    HOME: at('my 100% home'),
    // The bus takes the home from the password file.
    XDG_DATA_HOME: at('my 100% home/.local/share'),
    XDG_DATA_DIRS: `${at('usr')}:${at('flatpak')}`,
    XDG_RUNTIME_DIR: root,
    DISPLAY: desktop.display,
    PATH: `${at('bin')}:${process.env.PATH}`,
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
  };
  const write = (path: string, text: string | Buffer) => {
    mkdirSync(dirname(at(path)), { recursive: true });
    writeFileSync(at(path), text, { mode: 0o755 });
  };
  const read = (path: string) => readFileSync(at(path), 'utf8');
  const install = (path: string, more = '') =>
    write(
      path,
      `#!/bin/sh\nprintf '%s|' "\${WAYLAND_DISPLAY:+wayland}" "\${0##*/}" "$@" >${root}/next\nmv ${root}/next ${root}/started\n${more}`,
    );
  const start = (...command: string[]) => new Program(command, { env });
  const run = async (...args: string[]) => String(await start(executable, ...args).output());
  const started = async (...command: string[]) => {
    rmSync(at('started'), { force: true });
    start(...command);
    await until(() => existsSync(at('started')));
    return read('started');
  };
  const python = (code: string) => ['/usr/bin/python3', '-c', `from gi.repository import Gio\n${code}`];
  const app = "Gio.DesktopAppInfo.new('org.example.Editor.desktop')";
  const launch = (call = 'launch()') => started(...python(`${app}.${call}`));
  const files = async () => String(await start('find', env.HOME, '-mindepth', '1').output());
  mkdirSync(env.HOME);
  install('bin/editor');
  return { at, env, write, read, install, start, run, started, python, launch, files };
}

test('an added program goes through 12to11 from the menu, an action, a file and the bus, until it is removed', async () => {
  const { at, env, write, read, start, run, started, python, launch, files } = machine();
  const keys = [
    'Icon=pen',
    'StartupWMClass=Ed',
    'MimeType=text/x-note;',
    'DBusActivatable=true',
    'Actions=new;',
  ];
  const action = ['[Desktop Action new]', 'Name=New', 'Exec=editor --new'];
  write(
    packaged,
    entry('# Ours', 'Name[de]=Übel', 'Exec=env A=1 editor "a \\\\$b" 5%% %F', ...keys, ...action),
  );
  write('usr/applications/mimeinfo.cache', '[MIME Cache]\ntext/x-note=org.example.Editor.desktop;\n');
  const service = `[D-BUS Service]\nName=org.example.Editor\nExec=${at('bin/editor')} --service\nSystemdService=editor.service\n`;
  write('usr/dbus-1/services/org.example.Editor.service', service);
  const bus = start('dbus-daemon', '--session', '--print-address', `--address=unix:path=${at('bus')}`);
  [env.DBUS_SESSION_BUS_ADDRESS] = await bus.printed(/.+/);
  await run('-add', 'editor');
  const once = read(own);
  await run('-add', 'editor');
  expect(read(own)).toBe(once);
  expect(once).toMatch(/# Ours\nName\[de\]=Übel\n.*\nIcon=pen\nStartupWMClass=Ed\n/);
  await start('desktop-file-validate', at(own)).output();
  expect(await run('-add')).toBe('editor: org.example.Editor.desktop\n');
  expect(await run('-check')).toMatch(/Added +editor$/m);
  expect(await launch()).toBe('wayland|editor|a $b|5%|');
  expect(await launch("launch_action('new')")).toBe('wayland|editor|--new|');
  const open =
    "Gio.AppInfo.get_default_for_type('text/x-note', False).launch([Gio.File.new_for_path('/a b')])";
  expect(await started(...python(open))).toBe('wayland|editor|a $b|5%|/a b|');
  expect(await started('dbus-send', '--type=method_call', '--dest=org.example.Editor', '/', 'a.b.c')).toBe(
    'wayland|editor|--service|',
  );
  expect(read('my 100% home/.local/share/dbus-1/services/org.example.Editor.service')).not.toMatch(
    /^SystemdService/m,
  );
  await run('-remove', 'org.example.Editor');
  expect(await files()).toBe('');
});

test("Flatpak's and snap's entries are found by their short names, and nothing else of theirs is", async () => {
  const { write, install, run, launch } = machine();
  install('bin/flatpak');
  write(
    'flatpak/applications/org.example.Editor.desktop',
    entry('Exec=flatpak run org.example.Editor @@u %U @@'),
  );
  write('flatpak/applications/other.desktop', '[Desktop Entry]\nExec=flatpak run other\n');
  write(
    'usr/applications/paint_paint.desktop',
    '[Desktop Entry]\nExec=env HINT=/a.desktop /snap/bin/paint %U\n',
  );
  expect(await run('-add', 'editor', 'paint')).toBe(
    'Added editor: org.example.Editor.desktop\nAdded paint: paint_paint.desktop\n',
  );
  expect(await launch()).toBe('wayland|flatpak|run|org.example.Editor|@@u|@@|');
});

test("a user's own entry comes back byte for byte, and a link as a link", async () => {
  const { at, write, run, launch } = machine();
  const saved = Buffer.from(
    `\xef\xbb\xbf${entry('# caf\xe9', 'Exec = editor --mine')}`.replaceAll('\n', '\r\n').trimEnd(),
    'latin1',
  );
  write(own, saved);
  write('dotfile', entry('Exec=editor'));
  const link = join(dirname(at(own)), 'linked.desktop');
  symlinkSync(at('dotfile'), link);
  await run('-add', 'editor');
  expect(await launch()).toBe('wayland|editor|--mine|');
  await run('-remove', 'editor');
  expect([readFileSync(at(own)), readlinkSync(link)]).toEqual([saved, at('dotfile')]);
});

test('later edits survive an upgrade and -remove, and so does a copy on the desktop', async () => {
  const { write, read, run, launch } = machine();
  write(packaged, entry('Exec=editor --old'));
  await run('-add', 'editor');
  write('my 100% home/Desktop/editor.desktop', read(own));
  write(own, `${read(own)}Icon=mine\n`);
  write(packaged, entry('Exec=editor --new'));
  expect(await launch()).toBe('wayland|editor|--new|');
  await run('-remove', 'editor');
  expect(read(own)).toBe(entry('Exec=editor --new', 'Icon=mine'));
  expect(read('my 100% home/Desktop/editor.desktop')).toBe(entry('Exec=editor --old'));
});

test('a program starts after its package has moved it, and leaves the menu with its package', async () => {
  const { at, write, install, start, run, python, launch } = machine();
  const release = (path: string) => {
    rmSync(at('opt'), { recursive: true, force: true });
    install(path);
    write(packaged, entry(`TryExec=${at(path)}`, `Exec=${at(path)} %F`));
  };
  release('opt/editor-1');
  await run('-add', 'org.example.Editor.desktop');
  release('bin/editor');
  expect(await launch("launch([Gio.File.new_for_path('/it\\'s')])")).toBe("wayland|editor|/it's|");
  for (const path of [packaged, 'bin/editor']) rmSync(at(path));
  expect(String(await start(...python('print(len(Gio.AppInfo.get_all()))')).output())).toBe('0\n');
  await run('-update-added');
  expect(existsSync(at(own))).toBe(false);
});

test('an added program starts as before once 12to11 is uninstalled', async () => {
  const { at, write, start, launch } = machine();
  for (const part of ['bin', 'dist', 'build/Release', 'package.json'])
    cpSync(join(dirname(executable), '..', part), at(`copy/${part}`), {
      recursive: true,
      filter: (path) => !/obj|\.deps/.test(path),
    });
  write(packaged, entry('Exec=editor'));
  await start(at('copy/bin/12to11'), '-add', 'editor').output();
  rmSync(at('copy'), { recursive: true });
  expect(await launch()).toBe('|editor|');
});

test("Waydroid's launchers stay added though it writes them anew", async () => {
  const { at, write, read, install, run, launch } = machine();
  const launcher = (app: string) => entry(`Exec=waydroid app launch ${app}`);
  const fresh = join(dirname(own), 'waydroid.new.desktop');
  install('bin/waydroid', 'exec sleep 60');
  write(own, launcher('old'));
  await run('-add', 'waydroid');
  await launch();
  write(own, launcher('again'));
  write(fresh, launcher('new'));
  await until(() => [own, fresh].every((path) => read(path).includes('12to11/run')));
  expect(await launch()).toBe('wayland|waydroid|app|launch|again|');
  await run('-remove', 'waydroid');
  expect([read(own), read(fresh)]).toEqual([launcher('again'), launcher('new')]);
  expect(existsSync(at('my 100% home/.local/share/12to11'))).toBe(false);
});

test('an unknown program gets the nearest names, and changes nothing', async () => {
  const { write, start, files } = machine();
  write(packaged, entry('Exec=editor'));
  for (const name of ['a', 'b', 'c']) write(`usr/applications/${name}.desktop`, entry(`Exec=${name}-player`));
  const program = start(executable, '-add', 'editor', 'edtior');
  expect(await program.finished()).toBe(1);
  expect(program.stderr).toMatch(/"edtior"\. The nearest are: editor,/);
  expect(await files()).toBe('');
});
