import { readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryDirectory, until, type Desktop } from '#test/harness/index';
import { placeAt } from '#test/windows/support';

export const evdev = {
  escape: 1,
  tab: 15,
  enter: 28,
  a: 30,
  shift: 42,
  b: 48,
  rightShift: 54,
  alt: 56,
  space: 57,
  left: 0x110,
};

/** Where the pointer is over none of a test's windows. */
export const park = (desktop: Desktop) => desktop.input.moveTo(1270, 790);

/** A client with a pointer, a keyboard and a focused 200 by 150 window, whose corner is at `x`, `y`. */
export async function openScene(desktop: Desktop, { x = 100, y = 100, seatVersion = undefined } = {}) {
  await park(desktop);
  const client = await desktop.connect();
  const seat = client.bind('wl_seat', seatVersion);
  const pointer = seat.get_pointer();
  const keyboard = seat.get_keyboard();
  const window = await desktop.openToplevel(client);
  await placeAt(desktop, window, x, y);
  await client.until(
    () => keyboard.events.findLast(({ name }) => /enter|leave/.test(name))?.name === 'enter',
  );
  const { surface } = window;

  /** Moves the pointer to a point of the window, and waits until the client knows. */
  const point = async (surfaceX: number, surfaceY: number, scale = 1) => {
    await desktop.input.moveTo(surfaceX * scale, surfaceY * scale, window.id);
    await client.until(() => {
      const last = pointer.events.findLast(({ name }) => /enter|leave|motion/.test(name))?.args;
      return last?.surface_x === surfaceX && last.surface_y === surfaceY;
    }, `the pointer at ${surfaceX},${surfaceY}`);
  };

  /** Presses a button and returns the event's serial. */
  const press = async (button = 1) => {
    await desktop.input.press(button);
    return (await pointer.next('button', ({ state }) => state === 1)).serial;
  };
  return { client, seat, pointer, keyboard, window, surface, point, press };
}

/** An object's events as lines such as `motion 10 20`, without serials, times and objects. */
export function story(object, only = /./) {
  const told = ([name, value]) => typeof value !== 'object' && !/serial|time|^fd$|^size$/.test(name);
  return object.events
    .filter(({ name }) => only.test(name))
    .map(({ name, args }) =>
      [
        name,
        ...Object.entries(args)
          .filter(told)
          .map(([, value]) => value),
      ].join(' '),
    );
}

export function regionOf(client, ...boxes: number[][]) {
  const region = client.global('wl_compositor').create_region();
  for (const box of boxes) region.add(...box);
  return region;
}

export function keymapText({ fd, size }) {
  const bytes = Buffer.alloc(size);
  readSync(fd, bytes, 0, size, 0);
  return bytes.toString();
}

/** Opens an X program's window and gives it the focus. */
export async function focusElsewhere(desktop: Desktop) {
  const window = desktop.x.createWindow({ backgroundPixel: 0xffffff });
  await desktop.x.call('MapWindow', window);
  await until(() => desktop.x.isShown(window));
  await desktop.x.move(window, 900, 500);
  await desktop.x.focus(window);
  return () => desktop.x.call('DestroyWindow', window);
}

/** A focused foot. `typed` gives the text that has reached the program in it. */
export async function openFoot(desktop: Desktop, env = {}) {
  const file = join(temporaryDirectory(), 'typed');
  const program = desktop.runWayland(['foot', '--title=typing', 'sh', '-c', `stty -icanon; cat > ${file}`], {
    env: { WAYLAND_DEBUG: '1', ...env },
  });
  const window = await desktop.x.waitForWindow({ title: 'typing' });
  await desktop.x.focus(window);
  await program.until(() => /wl_keyboard.\d+\.enter/.test(program.stderr), 'it had the keyboard');
  return { program, window, typed: () => readFileSync(file, 'utf8') };
}
