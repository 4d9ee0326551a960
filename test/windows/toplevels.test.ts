import { mkdirSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import {
  attach,
  commitFrame,
  createBuffer,
  eventMask,
  temporaryDirectory,
  Toplevel,
  until,
  untilEqual,
  useDesktop,
} from '#test/harness/index';
import {
  addSubsurface,
  body,
  capabilitiesOf,
  placeAt,
  pressIn,
  requestToken,
  transientsOf,
  untilSettled,
  untilState,
  untilUnfocused,
  withShadow,
} from './support';

const desktop = useDesktop({ width: 1024, height: 768 });
const open = async (options = {}, client = undefined) =>
  desktop.openToplevel(client ?? (await desktop.connect()), options);
const numbers = (window, name) => () => desktop.x.numbers(window.id, name);
const statesOf = (window) => desktop.x.atoms(window.id, '_NET_WM_STATE');
const hasFrame = async (window) => (await desktop.x.numbers(window.id, '_NET_FRAME_EXTENTS'))[2] > 5;

describe('the configure sequence', () => {
  test('begins with capabilities, bounds and a free size, within one round trip of the initial commit', async () => {
    const client = await desktop.connect();
    const window = Object.assign(new Toplevel(client), { followsConfigures: false });
    await client.roundtrip();
    expect(client.eventNames(window.toplevel, window.xdgSurface)).toEqual([
      'xdg_toplevel.wm_capabilities',
      'xdg_toplevel.configure_bounds',
      'xdg_toplevel.configure',
      'xdg_surface.configure',
    ]);
    expect(window.toplevel.last('configure_bounds')).toEqual({ width: 1024, height: 768 });
    expect(window.toplevel.last('configure')).toMatchObject({ width: 0, height: 0 });
    expect(capabilitiesOf(window)).toEqual(['window_menu', 'maximize', 'fullscreen', 'minimize']);
  });

  test('tells the capabilities before the initial commit', async () => {
    const client = await desktop.connect();
    const surface = client.global('wl_compositor').create_surface();
    const toplevel = client.global('xdg_wm_base').get_xdg_surface(surface).get_toplevel();
    await client.roundtrip();
    expect(client.eventNames(toplevel)).toEqual(['xdg_toplevel.wm_capabilities']);
  });

  test('allows acknowledging an older configure', async () => {
    const window = await open();
    await untilState(window, 'activated');
    window.followsConfigures = false;
    window.xdgSurface.forget();
    for (const width of [300, 400]) {
      await desktop.x.call('ConfigureWindow', window.id, { width });
      await window.toplevel.next('configure', (configure) => configure.width === width);
    }
    await window.client.roundtrip();
    window.xdgSurface.ack_configure(window.xdgSurface.all('configure')[0].serial);
    Object.assign(window, { width: 300 }).draw();
    await commitFrame(window.surface);
    expect((await desktop.x.geometry(window.id)).width).toBe(400);
  });

  test.each(['maximized', 'fullscreen'])(
    'starts %s if that was asked first, and then returns to a size of its own',
    async (state) => {
      const ask = (window) => window.toplevel[`set_${state}`](...(state === 'fullscreen' ? [null] : []));
      const window = await open({ prepare: ask });
      expect(window.toplevel.all('configure')[0]).toMatchObject({ width: 1024, height: 768 });
      await untilSettled(desktop, window, ({ width }) => width === 1024);
      await untilState(window, 'activated');
      expect(window.states).toContain(state);
      Object.assign(window, { width: 200, height: 150 }).toplevel[`unset_${state}`]();
      await untilSettled(desktop, window, ({ width, height }) => width === 200 && height === 150);
    },
  );

  test('starts again after an unmap, which forgets the title and the state', async () => {
    const window = await open();
    window.toplevel.set_maximized();
    await untilState(window, 'maximized');
    window.followsConfigures = false;
    window.surface.attach(null, 0, 0);
    window.surface.commit();
    await untilEqual(() => desktop.x.isViewable(window.id), false);
    await window.client.roundtrip();
    Object.assign(window, {
      width: 120,
      height: 80,
      title: 'again',
      followsConfigures: true,
    }).toplevel.set_title('again');
    window.surface.commit();
    await window.shown(desktop.x);
    await untilSettled(desktop, window, ({ width }) => width === 120);
    expect(window.states).not.toContain('maximized');
  });

  test('starts suspended if it was minimized first', async () => {
    const window = new Toplevel(await desktop.connect(), {
      prepare: ({ toplevel }) => toplevel.set_minimized(),
    });
    await window.xdgSurface.next('configure');
    await untilEqual(() => window.states, ['suspended']);
  });

  test('brings a floating window back where it was', async () => {
    const window = await open();
    await placeAt(desktop, window, 70, 40);
    window.surface.attach(null, 0, 0);
    window.surface.commit();
    await untilEqual(() => desktop.x.isViewable(window.id), false);
    window.toplevel.set_title(window.title);
    window.surface.commit();
    await window.shown(desktop.x);
    expect(await desktop.x.geometry(window.id)).toEqual({ x: 70, y: 40, width: 200, height: 150 });
  });

  test("follows the user's minimizing, restoring and tiling", async () => {
    const window = await open();
    window.toplevel.set_minimized();
    await untilEqual(() => window.states, ['suspended']);
    await desktop.x.focus(window.id);
    await untilEqual(() => window.states, ['activated']);
    await untilSettled(desktop, window, () => true);
    await desktop.x.tellWindowManager(window.id, '_NET_WM_STATE', [1, '_NET_WM_STATE_MAXIMIZED_VERT']);
    await untilEqual(
      () => [window.states, window.height],
      [['activated', 'tiled_top', 'tiled_bottom', 'constrained_top', 'constrained_bottom'], 768],
    );
  });

  test.each([
    [{}, false],
    [{ DIRECT_STATE_CHANGES: '1' }, false],
    [{ APPLY_STATE_WORKAROUND: '1' }, true],
  ])(
    'with %j, a fullscreen window that only gets its old size back is taken to have left: %s',
    async (env, leaves) => {
      await desktop.setWindowManager('none');
      await desktop.startDaemon({ env });
      const window = await open();
      await untilState(window, 'activated');
      window.toplevel.set_fullscreen(null);
      await untilSettled(desktop, window, ({ width }) => width === 1024);
      await desktop.x.call('ConfigureWindow', window.id, { width: 200, height: 150 });
      await untilEqual(() => window.width, 200);
      expect(window.states.includes('fullscreen')).toBe(!leaves);
    },
  );
});

describe('properties', () => {
  test('name the window, its program and its process, in any script', async () => {
    const window = await open({ title: 'Café', appId: 'org.example.Viewer' });
    const { x } = desktop;
    await untilEqual(() => x.text(window.id, 'WM_ICON_NAME'), await x.text(window.id, 'WM_NAME'));
    expect(await x.property(window.id, 'WM_NAME')).toMatchObject({
      type: 'STRING',
      data: Buffer.from('Café', 'latin1'),
    });
    expect(await x.text(window.id, 'WM_CLASS')).toBe('org.example.Viewer\0org.example.Viewer\0');
    expect([await x.numbers(window.id, '_NET_WM_PID'), await x.text(window.id, 'WM_CLIENT_MACHINE')]).toEqual(
      [[process.pid], hostname()],
    );
    window.toplevel.set_title('한글 <b>שלום</b> 🙂\n\x1b%G');
    window.toplevel.set_app_id('an\nother');
    await untilEqual(() => x.text(window.id, 'WM_CLASS'), 'an other\0an other\0');
    expect(await x.title(window.id)).toBe('한글 <b>שלום</b> 🙂  %G');
  });

  test('carry the size limits at commit', async () => {
    const window = await open();
    window.toplevel.set_min_size(100, 50);
    window.toplevel.set_max_size(300, 0);
    window.surface.commit();
    await untilEqual(
      async () => (await desktop.x.numbers(window.id, 'WM_NORMAL_HINTS')).slice(5, 9),
      [100, 50, 300, 32767],
    );
    await desktop.x.call('ConfigureWindow', window.id, { width: 900, height: 10 });
    await untilSettled(desktop, window, ({ width, height }) => width === 300 && height === 50);
  });

  test('carry an opaque region of 256 boxes, and none of a larger one', async () => {
    const window = await open();
    const region = window.client.global('wl_compositor').create_region();
    const addBoxes = (from, to) => {
      for (let box = from; box < to; box++) region.add(2 * (box % 16), 2 * (box >> 4), 1, 1);
      window.surface.set_opaque_region(region);
      window.surface.commit();
    };
    const countBoxes = async () => ((await numbers(window, '_NET_WM_OPAQUE_REGION')())?.length ?? 0) / 4;
    addBoxes(0, 256);
    await untilEqual(countBoxes, 256);
    addBoxes(256, 257);
    await untilEqual(countBoxes, 0);
  });

  test('carry the opaque region, and the input region becomes the input shape', async () => {
    const window = await open({ prepare: withShadow });
    const region = window.client.global('wl_compositor').create_region();
    region.add(25, 30, 50, 60);
    window.surface.set_opaque_region(region);
    window.surface.set_input_region(region);
    window.surface.commit();
    await untilEqual(numbers(window, '_NET_WM_OPAQUE_REGION'), [5, 10, 50, 60]);
    const shape = await desktop.x.extension('shape');
    await untilEqual(
      async () => (await desktop.x.callOn(shape, 'GetRectangles', window.id, shape.Kind.Input)).rectangles,
      [[5, 10, 50, 60]],
    );
  });

  test('make a modal dialog transient for its parent, and then for its grandparent', async () => {
    const grandparent = await open();
    const { client } = grandparent;
    const parent = await open(
      { prepare: ({ toplevel }) => toplevel.set_parent(grandparent.toplevel) },
      client,
    );
    let dialog;
    const prepare = ({ toplevel }) => [
      toplevel.set_parent(parent.toplevel),
      (dialog = client.global('xdg_wm_dialog_v1').get_xdg_dialog(toplevel)).set_modal(),
    ];
    const window = await open({ prepare }, client);
    expect(await desktop.x.numbers(window.id, 'WM_TRANSIENT_FOR')).toEqual([parent.id]);
    expect(await desktop.x.atoms(window.id, '_NET_WM_WINDOW_TYPE')).toEqual(['_NET_WM_WINDOW_TYPE_DIALOG']);
    expect(await statesOf(window)).toContain('_NET_WM_STATE_MODAL');
    dialog.unset_modal();
    await until(async () => !(await statesOf(window)).includes('_NET_WM_STATE_MODAL'));
    parent.destroy();
    await untilEqual(numbers(window, 'WM_TRANSIENT_FOR'), [grandparent.id]);
  });

  test('make a dialog modal only while it has a parent', async () => {
    const parent = await open();
    const { client } = parent;
    const prepare = ({ toplevel }) => client.global('xdg_wm_dialog_v1').get_xdg_dialog(toplevel).set_modal();
    const window = await open({ prepare }, client);
    const isModal = async () => (await statesOf(window)).includes('_NET_WM_STATE_MODAL');
    expect(await isModal()).toBe(false);
    window.toplevel.set_parent(parent.toplevel);
    await untilEqual(isModal, true);
    window.toplevel.set_parent(null);
    await untilEqual(isModal, false);
  });

  test("make a window transient for another client's, until that is no longer exported", async () => {
    const [parent, child] = [await open(), await open()];
    const exported = parent.client.global('zxdg_exporter_v2').export_toplevel(parent.surface);
    const imported = child.client
      .global('zxdg_importer_v2')
      .import_toplevel((await exported.next('handle')).handle);
    imported.set_parent_of(child.surface);
    await untilEqual(numbers(child, 'WM_TRANSIENT_FOR'), [parent.id]);
    exported.destroy();
    await imported.next('destroyed');
    await untilEqual(numbers(child, 'WM_TRANSIENT_FOR'), null);
    await child.client.global('zxdg_importer_v2').import_toplevel('nonsense').next('destroyed');
  });

  test("hold an icon's pixels without premultiplication, or those of its name in the theme", async () => {
    const data = temporaryDirectory();
    const png = Object.assign(new PNG({ width: 1, height: 1 }), { data: Buffer.of(1, 2, 3, 4) });
    mkdirSync(join(data, 'icons/hicolor/16x16/apps'), { recursive: true });
    writeFileSync(join(data, 'icons/hicolor/16x16/apps/viewer.png'), PNG.sync.write(png));
    await desktop.setWindowManager('none');
    const daemon = await desktop.startDaemon({ env: { XDG_DATA_HOME: data } });
    const window = await open();
    const manager = window.client.global('xdg_toplevel_icon_manager_v1');
    const show = (prepare) => {
      const icon = prepare && manager.create_icon();
      prepare?.(icon);
      manager.set_icon(window.toplevel, icon);
      icon?.destroy();
      window.surface.commit();
    };
    show((icon) =>
      icon.add_buffer(
        createBuffer(window.client, {
          width: 2,
          height: 2,
          stride: 16,
          paint: (x) => (x ? 0x80008000 : 0xff102030),
        }),
        1,
      ),
    );
    await untilEqual(numbers(window, '_NET_WM_ICON'), [2, 2, 0xff102030, 0x8000ff00, 0xff102030, 0x8000ff00]);
    show((icon) => icon.set_name('viewer'));
    await untilEqual(numbers(window, '_NET_WM_ICON'), [1, 1, 0x04010203]);
    show(null);
    await untilEqual(numbers(window, '_NET_WM_ICON'), null);
    expect(daemon.stderr).toBe('');
  });
});

describe('decorations', () => {
  test("are the client's unless it negotiates, and follow xdg-decoration", async () => {
    const plain = await open();
    expect(await hasFrame(plain)).toBe(false);
    let decoration;
    const window = await open({
      prepare: ({ client, toplevel }) =>
        (decoration = client.global('zxdg_decoration_manager_v1').get_toplevel_decoration(toplevel)),
    });
    expect(await decoration.next('configure')).toEqual({ mode: 2 });
    await untilEqual(() => hasFrame(window), true);
    decoration.set_mode(1);
    expect(await decoration.next('configure')).toEqual({ mode: 1 });
    await untilEqual(() => hasFrame(window), false);
    decoration.unset_mode();
    await untilEqual(() => hasFrame(window), true);
    await desktop.setWindowManager('none');
    await untilEqual(() => decoration.last('configure'), { mode: 1 });
  });

  test('follow a decoration that replaces another before the first buffer', async () => {
    const window = Object.assign(new Toplevel(await desktop.connect()), { followsConfigures: false });
    const decorate = () =>
      window.client.global('zxdg_decoration_manager_v1').get_toplevel_decoration(window.toplevel);
    decorate().destroy();
    await decorate().next('configure');
    await window.client.roundtrip();
    window.xdgSurface.ack_configure(window.xdgSurface.last('configure').serial);
    window.draw();
    await window.shown(desktop.x);
    await untilEqual(() => hasFrame(window), true);
  });

  test("follow KDE's protocol", async () => {
    const window = await open();
    const manager = window.client.global('org_kde_kwin_server_decoration_manager');
    const decoration = manager.create(window.surface);
    expect([await manager.next('default_mode'), await decoration.next('mode')]).toEqual([
      { mode: 2 },
      { mode: 2 },
    ]);
    await untilEqual(() => hasFrame(window), true);
    decoration.request_mode(1);
    expect(await decoration.next('mode')).toEqual({ mode: 1 });
    await untilEqual(() => hasFrame(window), false);
  });
});

describe('what a window shows', () => {
  test('a fullscreen surface that is too small, or of a fixed size, is centred on black', async () => {
    const window = await open({
      prepare: ({ toplevel }) => [toplevel.set_min_size(200, 150), toplevel.set_max_size(200, 150)],
    });
    window.draw = () => [
      attach(window.surface, { width: 200, height: 150, paint: window.paint }),
      window.surface.commit(),
    ];
    window.toplevel.set_fullscreen(null);
    const colours = () =>
      Promise.all(
        [
          [0, 0],
          [411, 309],
          [412, 309],
          [611, 458],
          [612, 458],
          [1023, 767],
        ].map(([x, y]) => desktop.x.pixel(desktop.x.root, x, y)),
      );
    await untilEqual(() => desktop.x.geometry(window.id), { x: 0, y: 0, width: 1024, height: 768 });
    await untilEqual(colours, [0, 0, body, body, 0, 0]);
  });

  const video = 2;
  test.each([
    [
      'its content type',
      ({ client, surface }) => {
        const type = client.global('wp_content_type_manager_v1').get_surface_content_type(surface);
        type.set_content_type(video);
        return type;
      },
    ],
    [
      'an idle inhibitor',
      ({ client, surface }) => client.global('zwp_idle_inhibit_manager_v1').create_inhibitor(surface),
    ],
  ])(
    'a fullscreen window bypasses the compositor only while it is visible and %s shows a video',
    async (_, hint) => {
      const window = await open();
      const bypass = numbers(window, '_NET_WM_BYPASS_COMPOSITOR');
      window.toplevel.set_fullscreen(null);
      await untilSettled(desktop, window, ({ width }) => width === 1024);
      expect(await bypass()).toBeNull();
      const object = hint(window);
      window.surface.commit();
      await untilEqual(bypass, [1]);
      window.toplevel.set_minimized();
      await untilEqual(bypass, null);
      await desktop.x.focus(window.id);
      await untilEqual(bypass, [1]);
      object.destroy();
      window.surface.commit();
      await untilEqual(bypass, null);
    },
  );

  test('room that the client has not drawn yet is black, not garbage', async () => {
    const [behind, window] = [await open({ width: 900, height: 700, paint: 0xffff0000 }), await open()];
    await untilState(behind, 'activated', false);
    window.followsConfigures = false;
    await desktop.x.call('ConfigureWindow', window.id, { width: 400, height: 300 });
    await untilEqual(
      () => Promise.all([10, 390].map((x) => desktop.x.screenPixel(window.id, x, 100))),
      [body, 0],
    );
  });

  test.each([
    ['with a window geometry', (window) => window.xdgSurface.set_window_geometry(0, 0, 200, 150)],
    ['without one', () => {}],
  ])(
    'a subsurface beyond its parent is visible and clickable, and the parent stays put: %s',
    async (_, prepare) => {
      const window = await open({ prepare });
      await placeAt(desktop, window, 300, 300);
      await untilSettled(desktop, window, ({ x }) => x === 300);
      await commitFrame(window.surface);
      const pointer = window.client.global('wl_seat').get_pointer();
      const bubble = addSubsurface(window, [-60, -40, 100, 80], 0xff00ff00);
      const colours = () =>
        Promise.all(
          [
            [240, 260],
            [339, 339],
            [340, 339],
            [499, 449],
          ].map(([x, y]) => desktop.x.pixel(desktop.x.root, x, y)),
        );
      await untilEqual(colours, [0x00ff00, 0x00ff00, body, body]);
      await desktop.input.moveTo(245, 266);
      expect(await pointer.next('enter', ({ surface }) => surface === bubble.surface)).toMatchObject({
        surface_x: 5,
        surface_y: 6,
      });
    },
  );

  test('a shadow that is drawn as subsurfaces around the geometry is left out', async () => {
    const window = await open({
      prepare: ({ xdgSurface }) => xdgSurface.set_window_geometry(0, 0, 200, 150),
    });
    for (const area of [
      [-5, 0, 5, 150],
      [-5, -5, 210, 5],
    ]) {
      const { surface } = addSubsurface(window, area, 0x40000000);
      surface.set_input_region(window.client.global('wl_compositor').create_region());
      surface.commit();
    }
    await commitFrame(window.surface);
    await commitFrame(window.surface);
    await untilEqual(() => transientsOf(desktop, window.id), []);
    expect(await desktop.x.geometry(window.id)).toMatchObject({ width: 200, height: 150 });
  });

  test.each([
    ['lies along a whole side', [-50, -100, 300, 100]],
    ['surrounds the window', [-50, -100, 300, 300]],
  ])('a popover that %s is shown and takes input', async (_, area) => {
    const window = await open({
      prepare: ({ xdgSurface }) => xdgSurface.set_window_geometry(0, 0, 200, 150),
    });
    const pointer = window.client.global('wl_seat').get_pointer();
    await placeAt(desktop, window, 300, 300);
    const popover = addSubsurface(window, area, 0xff00ff00);
    await untilEqual(() => desktop.x.pixel(desktop.x.root, 260, 220), 0x00ff00);
    await desktop.input.moveTo(260, 220);
    const enter = await pointer.next('enter', ({ surface }) => surface === popover.surface);
    expect(enter).toMatchObject({ surface_x: 10, surface_y: 20 });
  });
});

describe('the window manager', () => {
  test('gets its ping back only when the client has answered, unless wmProtocols is empty', async () => {
    const { x } = desktop;
    const window = await open();
    const base = window.client.global('xdg_wm_base');
    const pongs = () => x.events.filter((event) => event.name === 'ClientMessage' && event.data[1] === 4711);
    await x.call('ChangeWindowAttributes', x.root, { eventMask: eventMask.SubstructureNotify });
    expect(await x.atoms(window.id, 'WM_PROTOCOLS')).toContain('_NET_WM_PING');
    window.client.answersPings = false;
    await x.sendMessage(window.id, 'WM_PROTOCOLS', ['_NET_WM_PING', 4711, window.id]);
    const { serial } = await base.next('ping');
    await window.client.roundtrip();
    await x.sync();
    expect(pongs()).toEqual([]);
    base.pong(serial);
    expect(await until(() => pongs()[0])).toMatchObject({
      wid: x.root,
      data: [await x.atom('_NET_WM_PING'), 4711, window.id, 0, 0],
    });
    await desktop.startDaemon({ args: ['-xrm', '*wmProtocols:'] });
    expect(await x.atoms((await open()).id, 'WM_PROTOCOLS')).toEqual([
      'WM_DELETE_WINDOW',
      '_NET_WM_SYNC_REQUEST',
    ]);
  });

  test('can kill one client, as xkill does, and no other', async () => {
    const [victim, other] = [await open(), await open()];
    await desktop.x.call('KillClient', victim.id);
    expect((await victim.client.protocolError()).message).toMatch(/killed/);
    other.draw(0xff00ff00);
    await untilEqual(() => desktop.x.screenPixel(other.id, 5, 5), 0x00ff00);
  });

  test('may destroy a window, whose client is then asked to close it', async () => {
    const window = await open();
    await desktop.x.call('DestroyWindow', window.id);
    await window.toplevel.next('close');
    window.draw();
    await expect(commitFrame(window.surface)).resolves.toBeDefined();
  });

  test("activates a window for a token from a real click, with that click's time, and only flags it for another", async () => {
    const [target, launcher] = [await open(), await open()];
    const activate = (token) => target.client.global('xdg_activation_v1').activate(token, target.surface);
    await untilState(launcher, 'activated');
    await target.client.roundtrip();
    await untilState(target, 'activated', false);
    activate('made up');
    activate(await requestToken(launcher.client, 987654));
    await until(async () => (await statesOf(target)).includes('_NET_WM_STATE_DEMANDS_ATTENTION'));
    expect(target.states).not.toContain('activated');
    const serial = await pressIn(desktop, launcher);
    await desktop.input.release();
    activate(await requestToken(launcher.client, serial));
    await untilState(target, 'activated');
    const { time } = launcher.client.log.find(({ name }) => name === 'button').args;
    expect(await desktop.x.numbers(target.id, '_NET_WM_USER_TIME')).toEqual([time]);
  });

  test("keeps the user's next choice against a window that asked for the focus while it had it, as Qt 6.4 does", async () => {
    const window = await open();
    const { client, surface } = window;
    const activation = client.global('xdg_activation_v1');
    await untilState(window, 'activated');
    const serial = await pressIn(desktop, window);
    await desktop.input.release();
    const early = await requestToken(client, serial);
    const next = await open();
    await untilUnfocused(window);
    activation.activate(early, surface);
    // This one only flags the window, which shows that the first has been dealt with.
    activation.activate(await requestToken(client), surface);
    await until(async () => (await statesOf(window)).includes('_NET_WM_STATE_DEMANDS_ATTENTION'));
    expect(await desktop.x.focusedWindow()).toBe(next.id);
    activation.activate(await requestToken(client, serial), surface);
    await untilState(window, 'activated');
  });

  test('learns of DESKTOP_STARTUP_ID from the first window, which ends the launch', async () => {
    const { x } = desktop;
    await x.call('ChangeWindowAttributes', x.root, { eventMask: eventMask.PropertyChange });
    await desktop.startDaemon({ env: { DESKTOP_STARTUP_ID: 'launcher-1_TIME5000' } });
    const [first, second] = [await open(), await open()];
    expect([
      await x.text(first.id, '_NET_STARTUP_ID'),
      await x.numbers(first.id, '_NET_WM_USER_TIME'),
    ]).toEqual(['launcher-1_TIME5000', [5000]]);
    expect(await x.property(second.id, '_NET_STARTUP_ID')).toBeNull();
    const text = () =>
      Buffer.from(x.events.filter(({ format }) => format === 8).flatMap(({ data }) => data))
        .toString()
        .replace(/\0+$/, '');
    await untilEqual(text, 'remove: ID="launcher-1_TIME5000"');
  });
});
