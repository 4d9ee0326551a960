import { startDesktop, until, untilEqual } from '#test/harness/index';
import { windowManagerNames } from '#test/lab/window-managers';
import { evdev, story } from './scene';

test.each(windowManagerNames)(
  'under %s, a click focuses a window, reaches it once, and keys follow',
  async (name) => {
    const desktop = await startDesktop({ windowManager: name });
    const open = async (paint: number) => {
      const client = await desktop.connect();
      const seat = client.bind('wl_seat');
      return {
        pointer: seat.get_pointer(),
        keyboard: seat.get_keyboard(),
        window: await desktop.openToplevel(client, { paint }),
      };
    };
    const { pointer, keyboard, window } = await open(0xff00ff00);
    const other = await open(0xff0000ff);
    if (name !== 'i3' && name !== 'dwm') {
      await desktop.x.move(window.id, 100, 100);
      await desktop.x.move(other.window.id, 600, 100);
    }
    await desktop.x.focus(other.window.id);
    // mutter finds a click's window in its own picture, and drops a click on one that it has yet to paint there.
    await untilEqual(() => desktop.x.screenPixel(window.id, 50, 60), 0x00ff00);
    await until(async () => {
      await desktop.input.moveTo(50, 60, window.id);
      return /^(enter|motion) 50 60$/.test(story(pointer, /enter|motion|leave/).at(-1));
    });
    // mutter gives no focus for a click that is older than its handling of the last activation.
    const clicks = [];
    await until(async () => {
      await desktop.input.click();
      clicks.push(`button ${evdev.left} 1`, `button ${evdev.left} 0`);
      await untilEqual(() => story(pointer, /button/), clicks);
      return (await desktop.x.focusedWindow()) === window.id;
    });
    await desktop.input.tap('a');
    await untilEqual(() => story(keyboard, /^key$/), ['key 30 1', 'key 30 0']);
    await untilEqual(() => story(other.keyboard, /^key$|enter|leave/).at(-1), 'leave');
    expect(other.keyboard.all('key')).toEqual([]);
  },
);
