import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryDirectory, Toplevel, until, untilEqual, useDesktop, wire } from '#test/harness/index';
import { onCleanUp } from '#test/harness/lifetime';
import { placeAt, pressIn, requestToken, untilState, untilUnfocused } from './support';

const centreOf = ({ x, y, width, height }) => [x + width / 2, y + height / 2];

describe.each(['openbox', 'icewm', 'none'])('under %s', (windowManager) => {
  const desktop = useDesktop({ width: 1024, height: 768, windowManager });

  test('a dialog that is drawn before its parent is transient for it, and centred on it', async () => {
    const client = await desktop.connect();
    const parent = Object.assign(new Toplevel(client, { width: 600, height: 400 }), {
      followsConfigures: false,
    });
    const dialog = new Toplevel(client, { prepare: ({ toplevel }) => toplevel.set_parent(parent.toplevel) });
    await client.roundtrip();
    parent.xdgSurface.ack_configure(parent.xdgSurface.last('configure').serial);
    parent.draw();
    await Promise.all([parent.shown(desktop.x), dialog.shown(desktop.x)]);
    await untilEqual(() => desktop.x.numbers(dialog.id, 'WM_TRANSIENT_FOR'), [parent.id]);
    expect(await desktop.x.atoms(dialog.id, '_NET_WM_WINDOW_TYPE')).toEqual(['_NET_WM_WINDOW_TYPE_DIALOG']);
    expect(centreOf(await desktop.x.geometry(dialog.id))).toEqual(
      centreOf(await desktop.x.geometry(parent.id)),
    );
  });
});

describe('under openbox', () => {
  const desktop = useDesktop({ width: 1024, height: 768 });
  const statesOf = (window) => desktop.x.atoms(window.id, '_NET_WM_STATE');

  async function openGtkWindow(prepare = (_gtkSurface) => {}) {
    let gtkSurface;
    const window = await desktop.openToplevel(await desktop.connect(), {
      prepare: ({ client, surface }) =>
        prepare((gtkSurface = client.global('gtk_shell1').get_gtk_surface(surface))),
    });
    return Object.assign(window, { gtkSurface });
  }

  test('a dialog whose parent never draws still appears', async () => {
    const client = await desktop.connect();
    const parent = Object.assign(new Toplevel(client), { followsConfigures: false });
    const dialog = await desktop.openToplevel(client, {
      prepare: ({ toplevel }) => toplevel.set_parent(parent.toplevel),
    });
    expect(await desktop.x.isShown(dialog.id)).toBe(true);
  });

  test("a portal's dialog on X gets the exported window as its parent, and no other window does", async () => {
    const { x } = desktop;
    async function openOnX(instance: string, parent = 0) {
      const id = x.createWindow();
      await x.setProperty(id, 'WM_CLASS', 'STRING', `${instance}\0Class\0`);
      if (parent) await x.setProperty(id, 'WM_TRANSIENT_FOR', 'WINDOW', [parent]);
      await x.call('MapWindow', id);
      onCleanUp(() => x.call('DestroyWindow', id));
      await until(async () => (await x.numbers(x.root, '_NET_CLIENT_LIST_STACKING')).includes(id));
      return id;
    }
    const { client, surface, id } = await desktop.openToplevel(await desktop.connect());
    const exportWindow = () => client.global('zxdg_exporter_v2').export_toplevel(surface);
    exportWindow().destroy();
    await client.roundtrip();
    const unasked = await openOnX('xdg-desktop-portal-gtk');
    await desktop.openToplevel(client);
    exportWindow();
    await client.roundtrip();
    const editor = await openOnX('editor');
    const dialogs = [
      unasked,
      editor,
      await openOnX('xdg-desktop-portal-gtk', editor),
      await openOnX('xdg-desktop-portal-gtk'),
    ];
    const parentOf = async (dialog: number) => (await x.numbers(dialog, 'WM_TRANSIENT_FOR'))?.[0] ?? 0;
    await untilEqual(() => Promise.all(dialogs.map(parentOf)), [0, 0, editor, id]);
  });

  test("gtk_shell1 makes a window modal, and names its program's place on the bus", async () => {
    const window = await openGtkWindow((gtkSurface) => {
      gtkSurface.set_modal();
      gtkSurface.set_dbus_properties('org.example.A', null, '/menu', '/window/1', '/app', ':1.5');
    });
    expect(await statesOf(window)).toContain('_NET_WM_STATE_MODAL');
    const names = ['APPLICATION_ID', 'APP_MENU_OBJECT_PATH', 'MENUBAR_OBJECT_PATH', 'UNIQUE_BUS_NAME'];
    const values = await Promise.all(names.map((name) => desktop.x.text(window.id, `_GTK_${name}`)));
    expect(values).toEqual(['org.example.A', null, '/menu', ':1.5']);
    window.gtkSurface.unset_modal();
    await until(async () => !(await statesOf(window)).includes('_NET_WM_STATE_MODAL'));
  });

  test('gtk_shell1 says that every edge is resizable until the window is maximized', async () => {
    const { gtkSurface, toplevel } = await openGtkWindow();
    const edges = () => wire.words(gtkSurface.last('configure_edges').constraints);
    expect(edges()).toEqual([1, 2, 3, 4]);
    toplevel.set_maximized();
    await untilEqual(edges, []);
  });

  test.each([
    ['gtk_shell1', ({ client, gtkSurface }) => client.global('gtk_shell1').system_bell(gtkSurface)],
    ['xdg-system-bell', ({ client, surface }) => client.global('xdg_system_bell_v1').ring(surface)],
  ])('%s rings the X bell for the window', async (_, ring) => {
    const window = await openGtkWindow();
    const rules = join(temporaryDirectory(), 'rules');
    writeFileSync(rules, 'Bell() echo "bell $w"\n');
    const listener = desktop.runX(['stdbuf', '-o0', 'xkbevd', '-cfg', rules]);
    await listener.until(() => {
      ring(window);
      return listener.stdout.includes(`bell 0x${window.id.toString(16)}`);
    }, 'the bell');
  });

  test.each([
    ['that has never had input', async () => 0],
    [
      'whose last click is long past',
      async (window) => {
        await placeAt(desktop, window, 0, 0);
        const serial = await pressIn(desktop, window);
        await desktop.input.release();
        return serial;
      },
    ],
  ])('a program %s raises itself for its second instance', async (_, lastSerial) => {
    const window = await desktop.openToplevel(await desktop.connect());
    const serial = await lastSerial(window);
    const terminal = await desktop.openToplevel(await desktop.connect());
    await untilState(terminal, 'activated');
    await untilUnfocused(window);
    await desktop.input.tap('a');
    const activation = window.client.global('xdg_activation_v1');
    activation.activate(await requestToken(window.client, serial), window.surface);
    await untilState(window, 'activated');
  });
});
