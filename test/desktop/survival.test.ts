import { createBuffer, startDesktop, untilEqual, type Desktop } from '#test/harness/index';
import { saboteur } from '#test/daemon/support';
import { createLayer, left, right, top } from './layer-surface';
import { handleTitled, openHandles } from './task-bar';

async function openTaskBar(desktop: Desktop) {
  const client = await desktop.connect();
  const bar = createLayer(client, { size: [0, 30], anchor: top | left | right, zone: 30 });
  const window = await desktop.openToplevel(client);
  window.toplevel.set_title('task');
  const manager = client.global('zwlr_foreign_toplevel_manager_v1');
  const seat = client.global('wl_seat');
  const keyboard = seat.get_keyboard();
  const { format, fd, size } = await keyboard.next('keymap');
  const virtual = client.global('zwp_virtual_keyboard_manager_v1').create_virtual_keyboard(seat);
  virtual.keymap(format, fd, size);
  await client.roundtrip();
  return { client, keyboard, virtual, bar, window, manager, first: await handleTitled(manager, 'task') };
}

async function expectAllToWork({ x }: Desktop, { client, keyboard, virtual, window, manager, first }) {
  await first.next('closed');
  const handle = await handleTitled(manager, 'task');
  await untilEqual(() => openHandles(manager).length, 1);
  await untilEqual(async () => (await x.numbers(x.root, '_NET_WORKAREA'))[1], 30);
  const frame = client.global('zwlr_screencopy_manager_v1').capture_output(0, client.global('wl_output'));
  const { width, height } = await frame.next('buffer');
  frame.copy(createBuffer(client, { width, height, format: 'xrgb8888' }));
  await frame.next('ready');
  await untilEqual(() => x.focusedWindow(), await x.waitForWindow({ title: 'task' }));
  for (const state of [1, 0]) virtual.key(0, 30, state);
  await untilEqual(() => keyboard.all('key').map(({ key }) => key), [30, 30]);
  handle.close();
  await window.toplevel.next('close');
}

test('a task bar goes on after the desktop actor and the bridge are replaced', async () => {
  const { env, sabotage } = saboteur();
  const desktop = await startDesktop({ windowManager: 'openbox', daemon: { env } });
  const parts = await openTaskBar(desktop);
  sabotage('window-manager-bridge', 'crash');
  sabotage('desktop', 'crash');
  await untilEqual(() => desktop.daemon.stderr.match(/restarting/g)?.length, 2);
  await desktop.daemon.census();
  await untilEqual(async () => (await desktop.x.numbers(desktop.x.root, '_NET_CLIENT_LIST')).length, 2);
  await expectAllToWork(desktop, parts);
});

test('a task bar moves to another display', async () => {
  const desktop = await startDesktop({ windowManager: 'openbox', daemon: { args: ['-persist'] } });
  const other = await startDesktop({ windowManager: 'openbox', width: 640, height: 480, daemon: false });
  const parts = await openTaskBar(desktop);
  await desktop.daemon.attach(other.display);
  await expectAllToWork(other, parts);
  expect(parts.bar.role.last('configure')).toMatchObject({ width: 640, height: 30 });
});
