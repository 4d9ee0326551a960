import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PNG } from 'pngjs';
import { temporaryDirectory, until, untilEqual, useDesktop } from '#test/harness/index';

// openbox would give a window without an icon one of its own.
const desktop = useDesktop({ windowManager: 'none', daemon: false });

const png = (side: number, rgba: number[]) =>
  PNG.sync.write(
    Object.assign(new PNG({ width: side, height: side }), {
      data: Buffer.alloc(side * side * 4, Buffer.from(rgba)),
    }),
  );
const svg =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><rect width="1" height="1" fill="lime" opacity=".5"/></svg>';
const entry = (...lines: string[]) => ['[Desktop Entry]', ...lines, ''].join('\n');
const theme = (inherits: string) =>
  `[Icon Theme]\nInherits=${inherits}\nDirectories=apps/32,\n[apps/32]\nSize=32\n`;

async function startWith(files: Record<string, string | Buffer>) {
  const home = temporaryDirectory();
  for (const [name, data] of Object.entries(files)) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), typeof data === 'string' ? data.replace('$HOME', home) : data);
  }
  await desktop.startDaemon({
    env: { XDG_DATA_HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_DIRS: join(home, 'system') },
  });
  return home;
}

const open = async (appId: string) => (await desktop.openToplevel(await desktop.connect(), { appId })).id;

/** The side and the first pixel of each image. */
async function iconOf(window: number) {
  const words = await until(() => desktop.x.numbers(window, '_NET_WM_ICON'), 'the icon');
  const images = [];
  for (let at = 0; at < words.length; at += 2 + words[at] * words[at + 1])
    images.push([words[at], words[at + 2]]);
  return images;
}

test("an entry that is installed while a program runs is found for its next window, as Waydroid's are", async () => {
  const home = await startWith({ 'applications/a.desktop': entry('Icon=pen') });
  const classOfNew = async () => desktop.x.text(await open('late'), 'WM_CLASS');
  expect(await classOfNew()).toBe('late\0late\0');
  writeFileSync(join(home, 'applications/b.desktop'), entry('StartupWMClass=Late'));
  expect(await classOfNew()).toBe('late\0Late\0');
});

test.each([
  ['its id', 'org.example.Edit', 'org.example.Edit'],
  ['its id in another letter case', 'ORG.example.edit', 'org.example.Edit'],
  ['the last part of its id', 'edit', 'org.example.Edit'],
  ['its id, in a subdirectory', 'vendor-edit', 'vendor/edit'],
  ['its StartupWMClass', 'editor', 'other'],
  ['its program', 'edit-bin', 'other'],
])('a desktop entry is found by %s, and gives the class and the icon', async (_, appId, file) => {
  await startWith({
    [`system/applications/${file}.desktop`]: entry(
      'Icon[de]=no',
      'Icon = pen',
      'StartupWMClass=Editor',
      'Exec=env A=b /bin/edit-bin %U',
      '[Desktop Action a]',
      'Icon=no',
    ),
    'system/icons/hicolor/16x16/apps/pen.png': png(16, [1, 2, 3, 255]),
  });
  const window = await open(appId);
  expect(await desktop.x.text(window, 'WM_CLASS')).toBe(`${appId}\0Editor\0`);
  expect(await iconOf(window)).toEqual([[16, 0xff010203]]);
});

test("a program's later windows get its icon too, and the new one once its file has changed", async () => {
  const file = join(temporaryDirectory(), 'pen.png');
  writeFileSync(file, png(16, [1, 2, 3, 255]));
  await startWith({ 'applications/a.desktop': entry(`Icon=${file}`) });
  for (let count = 0; count < 2; count++) expect(await iconOf(await open('a'))).toEqual([[16, 0xff010203]]);
  writeFileSync(file, png(16, [4, 5, 6, 255]));
  expect(await iconOf(await open('a'))).toEqual([[16, 0xff040506]]);
});

test("the user's entry hides the system's, even when it is saved with a byte order mark and CRLF", async () => {
  await startWith({
    'applications/a.desktop': `\ufeff${entry('StartupWMClass=Mine').replaceAll('\n', '\r\n')}`,
    'system/applications/a.desktop': entry('StartupWMClass=Theirs'),
  });
  expect(await desktop.x.text(await open('a'), 'WM_CLASS')).toBe('a\0Mine\0');
});

test.each([
  [
    'an SVG',
    'pen',
    { 'icons/hicolor/scalable/apps/pen.svg': svg },
    [16, 24, 32, 48, 64, 128].map((side) => [side, 0x8000ff00]),
  ],
  ['a large PNG by its path', '$HOME/pen.png', { 'pen.png': png(512, [9, 8, 7, 128]) }, [[128, 0x80090807]]],
  [
    'an XPM',
    'pen.xpm',
    { 'system/pixmaps/pen.xpm': '/* XPM */ {"1 1 1 1", ". c #FF8000", "."};' },
    [[1, 0xffff8000]],
  ],
])('the icon may be %s', async (_, icon, files, expected) => {
  await startWith({ 'applications/a.desktop': entry(`Icon=${icon}`), ...files });
  expect(await iconOf(await open('a'))).toEqual(expected);
});

describe("the user's theme, and those that it inherits, come before hicolor", () => {
  const files = {
    'applications/a.desktop': entry('Icon=pen'),
    'icons/Mine/index.theme': theme('Mine, Base'),
    'system/icons/Base/index.theme': theme('hicolor'),
    'system/icons/Base/apps/32/pen.png': png(32, [0, 0, 255, 255]),
    'icons/hicolor/32x32/apps/pen.png': png(32, [255, 0, 0, 255]),
  };

  test("by GTK's settings", async () => {
    await startWith({ ...files, 'gtk-3.0/settings.ini': '[Settings]\ngtk-icon-theme-name=Mine\n' });
    expect(await iconOf(await open('a'))).toEqual([[32, 0xff0000ff]]);
  });

  test('by XSETTINGS', async () => {
    const settings = join(temporaryDirectory(), 'settings');
    writeFileSync(settings, 'Net/IconThemeName "Mine"\n');
    desktop.runX(['xsettingsd', '-c', settings]);
    await until(() => desktop.x.selectionOwner('_XSETTINGS_S0'));
    await startWith(files);
    await untilEqual(async () => iconOf(await open('a')), [[32, 0xff0000ff]]);
  });
});
