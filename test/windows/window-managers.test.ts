import { commitFrame, Toplevel, until, untilEqual, useDesktop } from '#test/harness/index';
import {
  addSubsurface,
  adjust,
  body,
  openPopup,
  requestToken,
  untilSettled,
  untilState,
  visibleArea,
  withShadow,
} from './support';

const screen = { width: 1024, height: 768 };

describe.each([
  ['no window manager', { windowManager: 'none' }],
  ['openbox', { windowManager: 'openbox' }],
  ['openbox and picom', { windowManager: 'openbox', picom: true }],
  ['i3, tiled', { windowManager: 'i3', tiled: true }],
  ['i3 and picom, tiled', { windowManager: 'i3', tiled: true, picom: true }],
  ['i3, floating', { windowManager: 'i3' }],
  ['icewm', { windowManager: 'icewm' }],
  ['icewm and picom', { windowManager: 'icewm', picom: true }],
  ['xfwm4', { windowManager: 'xfwm4', showsShadows: true }],
  ['mutter', { windowManager: 'mutter', showsShadows: true }],
  ['KWin', { windowManager: 'kwin', showsShadows: true }],
])('under %s', (_, { tiled = false, showsShadows = false, ...options }) => {
  const desktop = useDesktop({ ...screen, ...options });
  const isI3 = options.windowManager === 'i3';

  /** A window with a shadow, 400 by 300 unless it is tiled. */
  async function open() {
    const client = await desktop.connect();
    const prepare = (window) => {
      withShadow(window);
      if (isI3 && !tiled) window.toplevel.set_app_id('floating');
    };
    const window = await desktop.openToplevel(client, { width: 400, height: 300, prepare });
    await untilState(window, 'activated');
    const area = await untilSettled(desktop, window, ({ width, height }) =>
      tiled ? width >= 1020 && height > 700 : width === 400 && height === 300,
    );
    return { client, window, area };
  }

  if (options.windowManager === 'kwin')
    test.each(['before', 'after'])('a GTK program raises itself %s its new window is shown', async (when) => {
      const editor = await desktop.connect();
      editor.global('gtk_shell1');
      const first = await desktop.openToplevel(editor, { appId: 'editor' });
      await untilState(first, 'activated');
      await desktop.input.tap('a');
      await until(() => desktop.x.numbers(first.id, '_NET_WM_USER_TIME'));
      const terminal = await open();
      await desktop.input.tap('a');
      await until(() => desktop.x.numbers(terminal.window.id, '_NET_WM_USER_TIME'));
      if (when === 'before') await desktop.windowManager.freeze();
      const window = new Toplevel(editor, { appId: 'editor' });
      if (when === 'after') await window.shown(desktop.x);
      else await until(async () => (await desktop.x.findWindows({ title: window.title })).length);
      editor.global('gtk_shell1').get_gtk_surface(window.surface).present(0);
      await editor.roundtrip();
      desktop.windowManager.signal('SIGCONT');
      await untilState(window, 'activated');
    });

  test('a window maps without black margins, and closes', async () => {
    const { window } = await open();
    expect(await desktop.x.numbers(window.id, '_GTK_FRAME_EXTENTS')).toEqual(
      showsShadows ? [20, 20, 20, 20] : null,
    );
    expect(window.states.filter((state) => state.startsWith('tiled'))).toHaveLength(tiled ? 4 : 0);
    expect((await desktop.x.call('GetGeometry', window.id)).depth).toBe(
      options.picom || showsShadows ? 32 : 24,
    );
    if (options.windowManager === 'none')
      await desktop.x.sendMessage(window.id, 'WM_PROTOCOLS', ['WM_DELETE_WINDOW']);
    else await desktop.x.tellWindowManager(window.id, '_NET_CLOSE_WINDOW', [0, 2]);
    await window.toplevel.next('close');
    window.destroy();
    await untilEqual(() => desktop.x.isViewable(window.id), false);
  });

  test('it is resized from either side', async () => {
    const { client, window, area } = await open();
    if (tiled) {
      const other = await desktop.openToplevel(client);
      await untilSettled(desktop, window, ({ width }) => width <= 512);
      other.destroy();
      await untilSettled(desktop, window, ({ width }) => width === area.width);
      return;
    }
    const shadow = showsShadows ? 40 : 0;
    await desktop.x.call('ConfigureWindow', window.id, { width: 450 + shadow, height: 320 + shadow });
    await untilSettled(desktop, window, ({ width, height }) => width === 450 && height === 320);
    for (const width of [300, 310, 320, 330]) Object.assign(window, { width, height: 200 }).draw();
    await untilSettled(desktop, window, ({ width, height }) => width === 330 && height === 200);
  });

  test.each(['fullscreen', 'maximized'])(
    'it becomes %s in one configure, and 50 fast toggles end at the first size',
    async (state) => {
      const { client, window, area } = await open();
      const set = (on) =>
        window.toplevel[`${on ? 'set' : 'unset'}_${state}`](...(on && state === 'fullscreen' ? [null] : []));
      const refused = isI3 && state === 'maximized';
      window.toplevel.forget();
      set(true);
      const first = await window.toplevel.next('configure');
      if (refused) {
        expect(window.states).not.toContain(state);
      } else {
        await untilState(window, state);
        await untilSettled(
          desktop,
          window,
          ({ width, height }) =>
            width === screen.width && height >= (state === 'fullscreen' ? screen.height : 700),
        );
        const isFull = ({ width }) => width === screen.width;
        const hasState = ({ states }) => states.includes(window.toplevel.enums.state[state]);
        if (!tiled)
          expect(
            [first, ...window.toplevel.all('configure')].filter(
              (configure) => isFull(configure) !== hasState(configure),
            ),
          ).toEqual([]);
      }
      for (let toggle = 0; toggle <= 50; toggle++) {
        set(toggle % 2 === 1);
        // Some follow at once, and some only after the window manager has begun.
        if (toggle % 5 === 0) await client.roundtrip();
        if (toggle % 7 === 3) await window.toplevel.next('configure');
      }
      await untilSettled(
        desktop,
        window,
        ({ width, height }) =>
          width === area.width && height === area.height && !window.states.includes(state),
      );
      // A request is answered after all earlier ones, so nothing is left that could spring back.
      window.toplevel.forget();
      set(false);
      await window.toplevel.next('configure');
      await untilSettled(
        desktop,
        window,
        ({ width, height }) => width === area.width && height === area.height,
      );
      expect(await desktop.x.atoms(window.id, '_NET_WM_STATE')).not.toContainEqual(
        expect.stringMatching(/FULLSCREEN|MAXIMIZED/),
      );
    },
  );

  test('a bubble that reaches beyond the window is shown, and the window stays put', async () => {
    const { client, window } = await open();
    if (tiled) await desktop.openToplevel(client);
    else await desktop.x.move(window.id, 300, 200);
    const area = await untilSettled(desktop, window, ({ x, width }) => (tiled ? width <= 512 : x >= 300));
    await desktop.x.focus(window.id);
    await untilState(window, 'activated');
    await commitFrame(window.surface);
    const left = tiled ? area.width - 50 : -80;
    const bubble = addSubsurface(window, [20 + left, 60, 130, 40], 0xff00ff00);
    const colours = () =>
      Promise.all([left, left + 129].map((x) => desktop.x.pixel(desktop.x.root, area.x + x, area.y + 40)));
    await untilEqual(colours, [0x00ff00, 0x00ff00]);
    await untilEqual(() => visibleArea(desktop, window.id), area);
    bubble.subsurface.destroy();
    await until(async () => !(await colours()).includes(0x00ff00));
    await untilEqual(() => visibleArea(desktop, window.id), area);
  });

  test("a menu at the screen's edge slides and flips to stay on it", async () => {
    const { window } = await open();
    if (!tiled) await desktop.x.move(window.id, 600, 400);
    await untilSettled(desktop, window, ({ x }) => tiled || x >= 600);
    const parent = await visibleArea(desktop, window.id);
    const at = [parent.width - 20, parent.height - 20, 10, 10];
    const popup = await openPopup(desktop, window, {
      at,
      size: [200, 250],
      adjustments: adjust.slideX | adjust.flipY,
      reactive: true,
    });
    const expected = {
      x: screen.width - 200,
      y: parent.y + parent.height - 20 - 250,
      width: 200,
      height: 250,
    };
    await untilEqual(() => desktop.x.geometry(popup.id), expected);
    await untilEqual(() => desktop.x.pixel(desktop.x.root, screen.width - 1, expected.y), 0xeeee00);
    expect(window.states).toContain('activated');
    popup.destroy();
    await untilEqual(() => desktop.x.pixel(desktop.x.root, parent.x + parent.width - 30, expected.y), body);
  });
});

describe('when the managers are replaced under an open window', () => {
  const desktop = useDesktop(screen);

  test('it stays on the screen at its size, and its shadow comes and goes', async () => {
    await desktop.setWindowManager('xfwm4');
    const window = await desktop.openToplevel(await desktop.connect(), {
      width: 400,
      height: 300,
      prepare: withShadow,
    });
    const check = async (extents) => {
      await untilEqual(() => desktop.x.numbers(window.id, '_GTK_FRAME_EXTENTS'), extents);
      await untilSettled(desktop, window, ({ width, height }) => width === 400 && height === 300);
    };
    await check([20, 20, 20, 20]);
    for (const name of ['none', 'openbox', 'icewm']) {
      await desktop.setWindowManager(name);
      await check(null);
    }
    for (const running of [true, false]) {
      await desktop.setPicom(running);
      await check(null);
    }
    await desktop.setWindowManager('mutter');
    await check([20, 20, 20, 20]);
    window.toplevel.set_maximized();
    await untilSettled(desktop, window, ({ width }) => width === screen.width);
    await desktop.setWindowManager('none');
  });
});

describe('under dwm, which tiles without saying so', () => {
  const desktop = useDesktop({ ...screen, windowManager: 'dwm' });

  test('a window that wants attention has the urgency hint until it is focused', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client);
    await untilState(window, 'activated');
    const other = await desktop.openToplevel(client);
    await untilState(other, 'activated');
    await untilState(window, 'activated', false);
    const isUrgent = async () => ((await desktop.x.numbers(window.id, 'WM_HINTS'))[0] & 256) !== 0;
    client.global('xdg_activation_v1').activate(await requestToken(client), window.surface);
    await untilEqual(isUrgent, true);
    other.destroy();
    await untilEqual(isUrgent, false);
  });

  test('the room that a client leaves in its tile is black, not stale', async () => {
    const window = await desktop.openToplevel(await desktop.connect(), { paint: 0xff000000 + body });
    await untilState(window, 'activated');
    const { width } = await untilSettled(desktop, window, (area) => area.width > 1000);
    Object.assign(window, { width: width - 20 }).draw(0xff00ff00);
    const pixels = () => Promise.all([5, width - 5].map((x) => desktop.x.screenPixel(window.id, x, 5)));
    await untilEqual(pixels, [0x00ff00, 0]);
    expect((await desktop.x.geometry(window.id)).width).toBe(width);
  });
});
