import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { confinedOn } from '#test/desktop/sandbox';
import { temporaryDirectory, until, untilEqual, useDesktop } from '#test/harness/index';

const desktop = useDesktop();

async function openGtk(side, version, title, x, payload = []) {
  const command = ['/usr/bin/python3', join(__dirname, 'gtk-peer.py'), version, title, ...payload];
  const program = side === 'bwrap' ? confinedOn(desktop).runWayland(command) : desktop[`run${side}`](command);
  const window = await desktop.x.waitForWindow({ title });
  await desktop.x.move(window, x, 200);
  return { program, window };
}

const directions = [
  ['Wayland', 'X'],
  ['X', 'Wayland'],
  ['bwrap', 'bwrap'],
];
const payloads = [
  ['text', 'Grüße, 世界'],
  ['file', '/tmp/two words/été 写真.txt'],
];

describe.each(['3', '4'])('GTK %s', (version) => {
  test('starts while there is something to paste', async () => {
    desktop.runX(['xclip', '-quiet', '-selection', 'clipboard'], { input: 'copied' });
    await until(() => desktop.x.selectionOwner('CLIPBOARD'));
    expect((await openGtk('Wayland', version, 'target', 100)).program.running).toBe(true);
  });

  describe.each(directions)('from %s to %s', (from, to) => {
    test.each(payloads)('drags a %s', async (kind, value) => {
      const { input, x } = desktop;
      const [source, target] = await Promise.all([
        openGtk(from, version, 'source', 100, [kind, value]),
        openGtk(to, version, 'target', 600),
      ]);
      // Toolkits look at a drag only when it moves, so the pointer wiggles until they have caught up.
      let step = 0;
      const wiggle = (window, program, pattern) =>
        program.until(async () => {
          await input.moveTo(100 + (step++ % 2), 100, window);
          return pattern.test(program.stdout);
        }, String(pattern));

      await x.focus(source.window);
      await input.moveTo(50, 50, source.window);
      await input.press();
      await wiggle(source.window, source.program, /began/);
      await wiggle(target.window, target.program, /(over 10[01] 100\n){4}/);
      await input.release();
      await target.program.printed(new RegExp(`^${kind} `, 'm'));
      expect(target.program.stdout).toContain(`${kind} ${value}\n`);
      await source.program.printed(/ended/);
      expect(source.program.stdout).not.toContain('deleted');
    });
  });
});

test('a word that is selected in xterm or foot is pasted into the other by the middle button', async () => {
  const { input, x } = desktop;
  const directory = temporaryDirectory();
  const open = async (run, command, word, left) => {
    const script = `stty -icanon; printf '${word}\\n\\033]2;%s\\007' ${command[0]}-ready; cat >${command[0]}`;
    desktop[run]([...command, 'sh', '-c', script], { cwd: directory });
    const window = await x.waitForWindow({ title: `${command[0]}-ready` });
    await x.move(window, left, 100);
    return { window, word, pasted: () => readFileSync(join(directory, command[0]), 'utf8') };
  };
  const xterm = await open('runX', ['xterm', '-bw', '0', '-u8', '-e'], 'grüße', 20);
  const foot = await open('runWayland', ['foot', '--window-size-pixels=400x300'], 'déjà', 700);

  for (const [from, to] of [
    [xterm, foot],
    [foot, xterm],
  ]) {
    await x.focus(from.window);
    // A busy terminal takes a double click for two single ones.
    await until(async () => {
      await input.moveTo(12, 8, from.window);
      await input.click();
      await input.click();
      const selected = async () => String(await desktop.runWayland(['wl-paste', '-pn']).output());
      return until(async () => (await selected()) === from.word, 'the word to be selected', 2000);
    });
    await x.focus(to.window);
    await input.moveTo(100, 100, to.window);
    await input.click(2);
    await untilEqual(to.pasted, from.word);
  }
});
