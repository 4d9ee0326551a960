// Debian 13's programs, with the settings that its users have. `npm run test:current` runs this.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryDirectory, until, untilEqual, useDesktop, type Desktop } from '#test/harness/index';
import { inDebian13 } from '#test/lab/debian-13';
import { visibleArea } from '#test/windows/support';

const title = 'current program';
const copied = 'größer';
const read = (path: string) => (existsSync(path) ? readFileSync(path, 'utf8') : '');

interface Subject {
  /** What it gets goes to standard output or to `log`. */
  command(log: string): string[];
  pasteKeys: string[];
  /** The terminals have none. */
  hasMenu: boolean;
}

const toolkit = (name: string): Subject => ({
  command: () => ['python3', join(__dirname, 'toolkit.py'), name],
  pasteKeys: ['Control_L', 'v'],
  hasMenu: true,
});

const terminal = (...command: string[]): Subject => ({
  command: (log) => [...command, 'python3', join(__dirname, 'terminal.py'), log],
  pasteKeys: ['Control_L', 'Shift_L', 'v'],
  hasMenu: false,
});

const subjects: Record<string, Subject> = {
  ...Object.fromEntries(['gtk3', 'gtk4', 'qt5', 'qt6', 'sdl3'].map((name) => [name, toolkit(name)])),
  alacritty: terminal('alacritty', '-e'),
  kitty: terminal('kitty', '-o', 'confirm_os_window_close=0'),
  mpv: {
    command(log) {
      const bindings = [
        'MBTN_LEFT print-text click',
        'MBTN_RIGHT script-binding select/menu',
        'k print-text "text k"',
        'Ctrl+v print-text "text k${clipboard/text}"',
      ];
      writeFileSync(`${log}.conf`, bindings.join('\n'));
      return [
        'mpv',
        `--input-conf=${log}.conf`,
        `--title=${title}`,
        '--pause',
        'av://lavfi:color=white:480x360',
      ];
    },
    pasteKeys: ['Control_L', 'v'],
    hasMenu: true,
  },
};

/** Resolves once a right click in the window has changed much of what is around it, and Escape has undone that. */
async function openAndCloseMenu({ x, input }: Desktop, window: number, name: string) {
  const { x: left, y: top, width, height } = await visibleArea({ x }, window);
  const area = { x: left + (width >> 2), y: top + (height >> 2), width: width >> 1, height: height >> 1 };
  const before = await x.image(x.root, area);
  const changedPixels = async () => {
    const { data } = await x.image(x.root, area);
    return data.reduce((count, byte, at) => count + Number(at % 4 === 0 && byte !== before.data[at]), 0);
  };
  await input.click(3);
  await until(async () => (await changedPixels()) > 500, 'the menu to open');
  await x.screenshot(`current-${name}`);
  await input.tap('Escape');
  await until(async () => (await changedPixels()) < 200, 'the menu to close');
}

describe.each([96, 144])('at %d dpi', (dpi) => {
  const desktop = useDesktop({ width: 1400, height: 1000, daemon: false });
  beforeAll(() => desktop.runX(['xrdb', '-nocpp', '-merge'], { input: `Xft.dpi: ${dpi}` }).output());
  beforeEach(async () => {
    await desktop.startDaemon();
    await desktop.input.moveTo(0, 0);
    desktop.runX(['xclip', '-quiet', '-selection', 'clipboard'], { input: copied });
    await until(() => desktop.x.selectionOwner('CLIPBOARD'));
  });

  const close = (window: number) => desktop.x.tellWindowManager(window, '_NET_CLOSE_WINDOW', [0, 2]);

  async function pointIn(window: number) {
    const { x, y, width, height } = await visibleArea(desktop, window);
    await desktop.x.focus(window);
    await desktop.input.moveTo(x + (width >> 2), y + Math.round(height / 3));
  }

  test.each(Object.keys(subjects))('%s opens, takes a click and a key, pastes, and closes', async (name) => {
    const { x, input } = desktop;
    const { command, pasteKeys, hasMenu } = subjects[name];
    const log = join(temporaryDirectory(), 'log');
    const program = desktop.runWayland(inDebian13(...command(log)));
    const said = (line: string) =>
      program.until(() => `${program.stdout}${read(log)}`.includes(`${line}\n`), `it said "${line}"`);
    const window = await program.until(async () => {
      const [found] = await x.findWindows({ title });
      return found && (await x.isShown(found)) && found;
    }, 'its window');

    await pointIn(window);
    await input.click();
    await said('click');
    await input.tap('k');
    await said('text k');
    await input.tap(...pasteKeys);
    await said(`text k${copied}`);
    if (hasMenu) await openAndCloseMenu(desktop, window, `${name}-${dpi}`);
    await close(window);
    expect(await program.exited()).toBe(0);
  });

  // Wine 10's Wayland driver has no clipboard, so this pastes what it has copied itself.
  test("Wine's Notepad opens, takes a click and a key, opens a menu, pastes, and closes", async () => {
    const { x, input } = desktop;
    const file = join(temporaryDirectory(), 'note.txt');
    const env = { WINEPREFIX: '/var/cache/wine', WINEDLLOVERRIDES: 'mscoree,mshtml=' };
    writeFileSync(file, 'one');
    const program = desktop.runWayland(inDebian13('sh', '-c', `wine notepad "Z:$0"; wineserver -k`, file), {
      env,
    });
    const window = await until(() => x.waitForWindow({ title: /note\.txt/ }), 'Notepad', 100_000);

    await pointIn(window);
    await input.tap('k');
    await input.tap('Control_L', 's');
    await untilEqual(() => read(file), 'kone');
    // A click below the word puts the caret after it. A key could overtake that click while the window manager
    // holds the pointer, but the menu's click can't.
    await input.click();
    await openAndCloseMenu(desktop, window, `wine-${dpi}`);
    await input.tap('y');
    for (const key of ['a', 'c', 'End', 'v', 's']) await input.tap('Control_L', key);
    await untilEqual(() => read(file), 'koneykoney');
    await close(window);
    await program.exited();
  });
});
