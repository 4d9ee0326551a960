import { readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { memoryFile, temporaryDirectory, until, untilEqual, useDesktop } from '#test/harness/index';
import { untilState } from '#test/windows/support';

const desktop = useDesktop({ width: 800, height: 600, windowManager: 'openbox' });
const layout = async () => String(await desktop.runX(['xkbcomp', '-w', '0', desktop.display, '-']).output());

describe('a virtual keyboard', () => {
  // More than X has unused keycodes for.
  const text = 'aB é€日 一二三四五六七八九十百千万円年月火水木金土山川田';

  test.each([
    [
      'xterm',
      (command) =>
        desktop.runX(['xterm', '-u8', '-class', 'typed', '-e', ...command], { env: { LC_ALL: 'C.UTF-8' } }),
    ],
    ['foot', (command) => desktop.runWayland(['foot', '--config=/dev/null', '--app-id=typed', ...command])],
  ])("types any text into %s, and leaves the user's layout as it was", async (_, start) => {
    const file = join(temporaryDirectory(), 'typed');
    writeFileSync(file, '');
    const before = await layout();
    start(['sh', '-c', `cat >${file}`]);
    const window = await desktop.x.waitForWindow({ class: 'typed' });
    await untilEqual(() => desktop.x.focusedWindow(), window);
    const wtype = (...args) =>
      desktop.runWayland(['wtype', ...args], { env: { LC_ALL: 'C.UTF-8' } }).output();
    await wtype('gone', '-M', 'ctrl', 'u', '-m', 'ctrl', text, '-k', 'Return');
    await untilEqual(() => readFileSync(file, 'utf8'), `${text}\n`);
    await untilEqual(layout, before);
  });

  test('that is killed lets go of its keys', async () => {
    const before = await layout();
    const wtype = desktop.runWayland(['wtype', '-M', 'shift', '-P', 'U65E5', '-s', '60000']);
    const held = async () => (await desktop.daemon.census())['desktop.heldKeysAndButtons'];
    await untilEqual(held, 2);
    wtype.child.kill('SIGKILL');
    await untilEqual(async () => [...(await desktop.x.call('QueryKeymap'))].some(Boolean), false);
    await untilEqual(layout, before);
  });

  const plug = (client, keysyms: string[]) => {
    const codes = keysyms.map((_, index) => `<K${index}>=${index + 9};`).join('');
    const symbols = keysyms.map((keysym, index) => `key<K${index}>{[${keysym}]};`).join('');
    const keymap = `xkb_keymap{xkb_keycodes{${codes}};xkb_types{};xkb_compatibility{};xkb_symbols{${symbols}};};`;
    const fd = memoryFile(keymap.length + 1);
    writeSync(fd, keymap);
    const keys = client
      .global('zwp_virtual_keyboard_manager_v1')
      .create_virtual_keyboard(client.global('wl_seat'));
    keys.keymap(1, fd, keymap.length + 1);
    return keys;
  };

  test('that has gone types no more of its backlog, and holds up no other', async () => {
    const before = await layout();
    const client = await desktop.connect();
    const keys = plug(
      client,
      Array.from({ length: 200 }, (_, index) => `U${(0x4e00 + index).toString(16)}`),
    );
    await client.roundtrip();
    // It would take over a minute.
    for (let count = 0; count < 4000; count++)
      for (const down of [1, 0]) keys.key(0, 1 + (count % 200), down);
    await until(async () => (await layout()) !== before);
    await desktop.runWayland(['wtype', 'x']).output();
    client.close();
    await untilEqual(layout, before);
  });

  test("acts in one order with its client's pointer, as for a Ctrl-click", async () => {
    const client = await desktop.connect();
    const seat = client.global('wl_seat');
    const [pointer, keyboard] = [seat.get_pointer(), seat.get_keyboard()];
    const window = await desktop.openToplevel(client);
    await keyboard.next('enter');
    await desktop.input.moveTo(20, 20, window.id);
    await desktop.input.click();
    await pointer.next('button', ({ state }) => state === 0);
    const [keys, mouse] = [
      plug(client, ['a']),
      client.global('zwlr_virtual_pointer_manager_v1').create_virtual_pointer(null),
    ];
    const from = client.log.length;
    keys.modifiers(4, 0, 0, 0);
    for (const state of [1, 0]) {
      mouse.button(0, 0x110, state);
      mouse.frame();
    }
    await pointer.next('button', ({ state }) => state === 0);
    const told = client.log.slice(from).filter(({ name }) => name === 'key' || name === 'button');
    expect(told.map(({ name }) => name)).toEqual(['key', 'button', 'button']);
  });
});

test('a virtual pointer moves, clicks and scrolls at its frame', async () => {
  const client = await desktop.connect();
  const pointer = client.global('wl_seat').get_pointer();
  const window = await desktop.openToplevel(client);
  const { x, y } = await desktop.x.geometry(window.id);
  const virtual = client.global('zwlr_virtual_pointer_manager_v1').create_virtual_pointer(null);
  virtual.motion_absolute(0, 2 * x, 2 * y, 1600, 1200);
  virtual.motion(0, 10, 20);
  virtual.frame();
  await client.roundtrip();
  expect(await desktop.input.position()).toMatchObject({ x: x + 10, y: y + 20 });
  virtual.axis_discrete(0, 0, 30, 2);
  virtual.button(0, 0x111, 1);
  virtual.frame();
  await untilEqual(() => pointer.all('axis_value120').map(({ value120 }) => value120), [120, 120]);
  virtual.axis(0, 2, 1);
  expect(pointer.all('button')).toMatchObject([{ button: 0x111, state: 1 }]);
  expect(await client.protocolError()).toMatchObject({ interface: 'zwlr_virtual_pointer_v1', code: 0 });
});

test('one round trip brings the events that a virtual pointer caused', async () => {
  const client = await desktop.connect();
  const pointer = client.global('wl_seat').get_pointer();
  const window = await desktop.openToplevel(client);
  await desktop.input.moveTo(10, 10, window.id);
  await until(() => pointer.last('enter'));
  const virtual = client.global('zwlr_virtual_pointer_manager_v1').create_virtual_pointer(null);
  for (let surface_x = 11; surface_x < 60; surface_x++) {
    virtual.motion(0, 1, 0);
    virtual.frame();
    await client.roundtrip();
    expect(pointer.last('motion')).toMatchObject({ surface_x });
  }
});

describe('idle notifications', () => {
  test('swayidle fires, and resumes at input', async () => {
    const swayidle = desktop.runWayland(['swayidle', 'timeout', '1', 'echo idle', 'resume', 'echo back']);
    await swayidle.printed(/idle/);
    await desktop.input.moveTo(5, 5);
    await swayidle.printed(/back/);
  });

  test('an inhibitor holds back all but those for input alone', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client);
    await untilState(window, 'activated');
    const inhibitor = client.global('zwp_idle_inhibit_manager_v1').create_inhibitor(window.surface);
    const [notifier, seat] = [client.global('ext_idle_notifier_v1'), client.global('wl_seat')];
    await client.roundtrip();
    const [plain, inputOnly] = [
      notifier.get_idle_notification(0, seat),
      notifier.get_input_idle_notification(100, seat),
    ];
    await inputOnly.next('idled');
    expect(plain.events).toEqual([]);
    inhibitor.destroy();
    await until(() => plain.last('idled'));
  });
});
