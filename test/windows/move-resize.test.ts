import { eventMask, untilEqual, useDesktop } from '#test/harness/index';
import { capabilitiesOf, placeAt, pressIn, untilSettled, untilState } from './support';

const [topLeft, bottomRight] = [5, 10];

describe.each([
  ['through _NET_WM_MOVERESIZE', { windowManager: 'openbox' }],
  ['with USE_BUILTIN_RESIZE', { windowManager: 'openbox', daemon: { env: { USE_BUILTIN_RESIZE: '1' } } }],
  ['without a window manager', { windowManager: 'none' }],
])('%s', (_, options) => {
  const desktop = useDesktop({ width: 1024, height: 768, ...options });

  /** A window at 300,300 in which the user has pressed and begun to pull, and which has asked for `request`. */
  async function drag(request: string, ...args) {
    const window = await desktop.openToplevel(await desktop.connect(), {
      prepare: ({ toplevel }) => toplevel.set_min_size(120, 90),
    });
    await placeAt(desktop, window, 300, 300);
    const serial = await pressIn(desktop, window, 50, 50);
    await desktop.input.moveTo(358, 357);
    await window.client.until(() => window.client.log.some(({ args }) => args.surface_x === 58));
    window.toplevel[request](window.client.global('wl_seat'), serial, ...args);
    await window.client.until(() =>
      window.client.log.some(({ name, object }) => name === 'leave' && object.interfaceName === 'wl_pointer'),
    );
    return window;
  }

  /** A window manager misses motion from before it has taken over, so this goes on nudging. */
  function pullUntil(window, dx: number, dy: number, expected) {
    return untilEqual(async () => {
      await desktop.input.moveTo(351 + dx, 350 + dy);
      await desktop.input.moveTo(350 + dx, 350 + dy);
      await window.client.roundtrip();
      return desktop.x.geometry(window.id);
    }, expected);
  }

  test('a window follows the pointer', async () => {
    const window = await drag('move');
    await pullUntil(window, 100, -70, { x: 400, y: 230, width: 200, height: 150 });
  });

  test('a resize keeps the opposite corner, respects the minimum, and is in the resizing state until release', async () => {
    const window = await drag('resize', topLeft);
    await untilState(window, 'resizing');
    await pullUntil(window, -100, -50, { x: 200, y: 250, width: 300, height: 200 });
    await pullUntil(window, 140, 95, { x: 380, y: 360, width: 120, height: 90 });
    await desktop.input.release();
    await untilState(window, 'resizing', false);
    await untilSettled(desktop, window, ({ x, width }) => x === 380 && width === 120);
  });

  test('a request without a real press is ignored', async () => {
    const window = await desktop.openToplevel(await desktop.connect());
    window.toplevel.resize(window.client.global('wl_seat'), 987654, bottomRight);
    await window.client.roundtrip();
    expect(window.states).not.toContain('resizing');
  });
});

describe('under xfwm4', () => {
  const desktop = useDesktop({ windowManager: 'xfwm4' });

  test("the window menu is the window manager's, at the client's place", async () => {
    const { x } = desktop;
    const window = await desktop.openToplevel(await desktop.connect());
    await placeAt(desktop, window, 300, 200);
    await x.call('ChangeWindowAttributes', x.root, { eventMask: eventMask.SubstructureNotify });
    window.toplevel.show_window_menu(window.client.global('wl_seat'), await pressIn(desktop, window), 40, 25);
    const type = await x.atom('_GTK_SHOW_WINDOW_MENU');
    await untilEqual(
      () => x.events.find((event) => event.message_type === type)?.data.slice(1, 3),
      [340, 225],
    );
    expect(capabilitiesOf(window)).toContain('window_menu');
  });
});
