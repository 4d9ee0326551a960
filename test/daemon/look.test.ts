import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startDesktop, temporaryDirectory, until } from '#test/harness/index';
import { runDaemon } from './support';

function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** A desktop with those XSETTINGS and resources, whose user has chosen `chosen` in GSettings. */
async function startLook(xSettings: string, resources = '', chosen = '') {
  const desktop = await startDesktop({ daemon: false });
  const home = temporaryDirectory();
  const keyFile = join(home, '.config/glib-2.0/settings/keyfile');
  write(keyFile, `[org/gnome/desktop/interface]\n${chosen}\n`);
  write(join(home, 'xsettings'), xSettings);
  desktop.runX(['xsettingsd', '-c', join(home, 'xsettings')]);
  await desktop.x.setProperty(desktop.x.root, 'RESOURCE_MANAGER', 'STRING', resources);
  await until(() => desktop.x.selectionOwner('_XSETTINGS_S0'));
  const run = async (args: string[], env = {}) =>
    String(await runDaemon(desktop.display, args, { GSETTINGS_BACKEND: 'keyfile', ...env }, home).output());
  return { home, keyFile, run };
}

const printSettings = `
import gi, json; gi.require_version('Gtk', '3.0'); from gi.repository import Gtk
settings = Gtk.Settings.get_default()
print(json.dumps({p.name: str(settings.get_property(p.name)) for p in settings.list_properties()}))`;
const gtkSettings = ['env', '-u', 'DISPLAY', '/usr/bin/python3', '-c', printSettings];

test('GTK has the look of XSETTINGS, then the resources, then settings.ini, and what the user chose wins', async () => {
  const { home, keyFile, run } = await startLook(
    `Net/ThemeName "Adwaita-dark"\nNet/IconThemeName "X's"\nGtk/FontName "It's \\\\ [é] 14"\nXft/DPI ${104 * 1024}
Net/DoubleClickTime 900\nGtk/DecorationLayout "close:"\nXft/RGBA "bgr"\nXft/Hinting -1\n`,
    'Xft.rgba:\trgb\nXft.hintstyle:\thintfull\n',
    "icon-theme='Chosen'",
  );
  write(
    join(home, '.config/gtk-3.0/settings.ini'),
    '[Settings]\ngtk-theme-name=No\ngtk-cursor-theme-size=48\n',
  );
  const before = readFileSync(keyFile, 'utf8');
  const seen = JSON.parse(await run(gtkSettings));
  expect(seen).toMatchObject({
    'gtk-theme-name': 'Adwaita-dark',
    'gtk-icon-theme-name': 'Chosen',
    'gtk-font-name': "It's \\ [é] 14",
    'gtk-double-click-time': '900',
    'gtk-decoration-layout': 'close:',
    'gtk-xft-rgba': 'bgr',
    'gtk-xft-hintstyle': 'hintfull',
    'gtk-cursor-theme-size': '48',
  });
  expect(seen['gtk-xft-dpi'] / 1024).toBeCloseTo(104);
  const report = await run(['-check']);
  expect(report).toContain('run: gsettings reset org.gnome.desktop.interface icon-theme\n');
  expect(report).toContain(`run: gsettings set org.gnome.desktop.interface gtk-theme "'Adwaita-dark'"\n`);
  expect(readFileSync(keyFile, 'utf8')).toBe(before);
});

test("the user's variables win, inherited ones don't, and one look is built once", async () => {
  const { home, run } = await startLook('Xft/DPI 106496\n', 'Xcursor.theme:\tBig\nXcursor.size:\t96\n');
  const print = ['printenv', 'XCURSOR_THEME', 'XCURSOR_SIZE', 'QT_WAYLAND_FORCE_DPI', 'GSETTINGS_SCHEMA_DIR'];
  const first = await run(print);
  const layers = readdirSync(home).filter((name) => name.startsWith('12to11.look-'));
  expect(first).toBe(`Big\n96\n104\n${join(home, ...layers)}\n`);
  const inherited = {
    XCURSOR_THEME: 'Mine',
    XCURSOR_SIZE: '32',
    LOOK_OF_12TO11: 'XCURSOR_THEME=Old&XCURSOR_SIZE=32',
    GSETTINGS_SCHEMA_DIR: `/mine:${home}/12to11.look-old`,
  };
  expect(await run(print, inherited)).toBe(`Mine\n96\n104\n/mine:${join(home, ...layers)}\n`);
});

test.each([
  ['windows', '', 96, 32],
  ['text alone, where GSettings asks for that', 'text-scaling-factor=1.5', 144, 48],
])('144 dpi enlarges %s', async (_, chosen, dpi, cursorSize) => {
  const { run } = await startLook(
    'Xft/DPI 147456\nGdk/UnscaledDPI 147456\nGtk/CursorThemeSize 48\n',
    '',
    chosen,
  );
  const script = 'wayland-info | grep -o "scale: [0-9]*"; echo "${XCURSOR_SIZE-unset}"; exec "$@"';
  const [scale, variable, json] = (await run(['sh', '-c', script, '-', ...gtkSettings])).split('\n');
  expect([scale, variable]).toEqual(chosen ? ['scale: 1', '48'] : ['scale: 2', 'unset']);
  expect(JSON.parse(json)).toMatchObject({
    'gtk-xft-dpi': String(dpi * 1024),
    'gtk-cursor-theme-size': String(cursorSize),
  });
});

test("a command runs although GLib's compiler fails", async () => {
  const { home, run } = await startLook('Net/ThemeName "Dark"\nGtk/CursorThemeName "Big"\n');
  writeFileSync(join(home, 'glib-compile-schemas'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
  const script = 'echo "$XCURSOR_THEME ${GSETTINGS_SCHEMA_DIR-unset} ${XCURSOR_SIZE-unset}"';
  const outdated = { XCURSOR_SIZE: '32', LOOK_OF_12TO11: 'XCURSOR_SIZE=32' };
  expect(await run(['sh', '-c', script], { ...outdated, PATH: `${home}:${process.env.PATH}` })).toBe(
    'Big unset unset\n',
  );
  expect(readdirSync(home).filter((name) => name.startsWith('12to11.look-'))).toEqual([]);
});
