import { createBuffer, until, untilEqual, useDesktop } from '#test/harness/index';
import { openScene } from '#test/input/scene';
import { move, openDragClient } from '#test/selection/drag-client';
import { placeAt, requestToken } from './support';

const desktop = useDesktop({
  width: 1024,
  height: 768,
  daemon: { args: ['-xrm', '*keepAbove: clock.*, title:Picture?in?picture'] },
});
const cornerOf = async ({ id }) => {
  const { x, y } = await desktop.x.geometry(id);
  return [x, y];
};

test('a window whose objects are destroyed and made anew is back in its place, and another window is not', async () => {
  const client = await desktop.connect();
  const first = await desktop.openToplevel(client, { title: 'chat' });
  await placeAt(desktop, first, 700, 500);
  await client.roundtrip();
  for (const object of [first.toplevel, first.xdgSurface, first.surface]) object.destroy();
  await untilEqual(() => desktop.x.findWindows({ title: 'chat' }), []);
  expect(await cornerOf(await desktop.openToplevel(client, { width: 90, height: 90 }))).not.toEqual([
    700, 500,
  ]);
  expect(await cornerOf(await desktop.openToplevel(client, { title: 'chat (1)' }))).toEqual([700, 500]);
});

test('a window that follows a drop on the desktop opens there, within the screen', async () => {
  const from = await openDragClient(desktop, 100);
  const source = await from.startDrag({ GTK_NOTEBOOK_TAB: '' }, { actions: move });
  await from.device.next('enter');
  await desktop.input.moveTo(1000, 400);
  await from.device.next('leave');
  await desktop.input.release();
  await source.next('cancelled');
  expect(await cornerOf(await desktop.openToplevel(from.client))).toEqual([1024 - 200, 400]);
});

test('keepAbove goes by the app id, and by the title as that changes', async () => {
  const client = await desktop.connect();
  const isAbove = async ({ id }) =>
    (await desktop.x.atoms(id, '_NET_WM_STATE'))?.includes('_NET_WM_STATE_ABOVE') ?? false;
  expect(await isAbove(await desktop.openToplevel(client, { appId: 'clock.round' }))).toBe(true);
  const video = await desktop.openToplevel(client);
  expect(await isAbove(video)).toBe(false);
  video.toplevel.set_title('Picture-in-Picture');
  await until(() => isAbove(video));
});

test("a press sets the user time, which a dialog has too, and Qt's and GTK's next window, but not a terminal server's", async () => {
  const { client, window, keyboard } = await openScene(desktop);
  const timeOf = ({ id }) => desktop.x.numbers(id, '_NET_WM_USER_TIME');
  expect(await timeOf(window)).toBeNull();
  await desktop.input.tap('a');
  const { time } = await keyboard.next('key');
  await untilEqual(() => timeOf(window), [time]);
  expect(await timeOf(await desktop.openToplevel(client))).toBeNull();
  const prepare = ({ toplevel }) => toplevel.set_parent(window.toplevel);
  expect(await timeOf(await desktop.openToplevel(client, { prepare }))).toEqual([time]);
  const activation = client.global('xdg_activation_v1');
  const token = await requestToken(client, 0);
  const asQtDoes = ({ surface }) => activation.activate(token, surface);
  expect(await timeOf(await desktop.openToplevel(client, { prepare: asQtDoes }))).toEqual([time]);
  client.global('gtk_shell1');
  expect(await timeOf(await desktop.openToplevel(client))).toEqual([time]);
});

test("a GTK program's windows form a group, by which openbox prevents focus stealing", async () => {
  const leaderOfNew = async (client) => {
    const hints = await desktop.x.numbers((await desktop.openToplevel(client)).id, 'WM_HINTS');
    return hints[0] & (1 << 6) ? hints[8] : null;
  };
  const [chat, editor, terminal] = [
    await desktop.connect(),
    await desktop.connect(),
    await desktop.connect(),
  ];
  for (const client of [chat, editor]) client.global('gtk_shell1');
  const leader = await leaderOfNew(chat);
  expect(await desktop.x.isViewable(leader)).toBe(false);
  expect(await leaderOfNew(chat)).toBe(leader);
  expect([leader, null]).not.toContain(await leaderOfNew(editor));
  expect(await leaderOfNew(terminal)).toBeNull();
});

test("a menu's address is on the X window until it is released", async () => {
  const client = await desktop.connect();
  const window = await desktop.openToplevel(client);
  const menu = client.global('org_kde_kwin_appmenu_manager').create(window.surface);
  const address = () =>
    Promise.all(
      ['SERVICE_NAME', 'OBJECT_PATH'].map((name) => desktop.x.text(window.id, `_KDE_NET_WM_APPMENU_${name}`)),
    );
  menu.set_address(':1.5', '/MenuBar/1');
  await untilEqual(address, [':1.5', '/MenuBar/1']);
  menu.release();
  await untilEqual(address, [null, null]);
});

test('an icon that comes only in a large size is scaled down', async () => {
  const client = await desktop.connect();
  const window = await desktop.openToplevel(client);
  const icons = client.global('xdg_toplevel_icon_manager_v1');
  const icon = icons.create_icon();
  icon.add_buffer(createBuffer(client, { width: 600, height: 600, paint: 0xff123456 }), 1);
  icons.set_icon(window.toplevel, icon);
  window.surface.commit();
  await untilEqual(
    async () => (await desktop.x.numbers(window.id, '_NET_WM_ICON'))?.slice(0, 3),
    [300, 300, 0xff123456],
  );
});
