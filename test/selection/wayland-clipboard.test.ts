import { fstatSync } from 'node:fs';
import { memoryFile, startDesktop, until, untilEqual, useDesktop } from '#test/harness/index';
import { connectDataClient, paste, protocols, typesOf } from './data-client';

const desktop = useDesktop();
const dataControls = ['zwlr_data_control_manager_v1', 'ext_data_control_manager_v1'];
const primary = 'zwp_primary_selection_device_manager_v1';

describe.each(Object.keys(protocols))('%s', (protocol) => {
  const connect = () => connectDataClient(desktop, protocol);

  test('pastes, with no window or focus, what another client copied before or after it came', async () => {
    const [early, copier] = [await connect(), await connect()];
    expect(early.device.all('selection')).toEqual([{ id: null }]);
    await copier.copy({ 'text/html': '<b>é</b>', 'image/png': Buffer.of(0, 255, 10) });
    for (const paster of [early, await connect(), copier]) {
      const offer = await paster.offerOf('image/png');
      expect(typesOf(offer)).toEqual(['text/html', 'image/png']);
      expect(await paste(offer, 'image/png')).toEqual(Buffer.of(0, 255, 10));
      expect(await paste(offer, 'image/gif')).toHaveLength(0);
    }
  });

  test('a new copy cancels the old source and its offers, and the end of a source empties', async () => {
    const [first, second] = [await connect(), await connect()];
    const old = await first.copy({ 'a/old': 'old' });
    const oldOffer = await second.offerOf('a/old');
    const current = await second.copy({ 'a/new': 'new' });
    await old.next('cancelled');
    expect(await paste(oldOffer, 'a/old')).toHaveLength(0);
    old.destroy();
    expect(String(await paste(await first.offerOf('a/new'), 'a/new'))).toBe('new');
    expect(current.all('cancelled')).toEqual([]);
    second.client.close();
    await first.emptied();
  });

  test('the owner can clear it, for X too', async () => {
    const copier = await connect();
    const name = protocol === primary ? 'PRIMARY' : 'CLIPBOARD';
    const source = await copier.copy({ 'a/b': 'x' });
    expect(await desktop.x.selectionOwner(name)).not.toBe(0);
    await copier.copy(null);
    expect(source.all('cancelled')).toHaveLength(1);
    expect(copier.device.last('selection').id).toBeNull();
    expect(await desktop.x.selectionOwner(name)).toBe(0);
  });
});

test.each([
  ['256 types', 10, 256],
  ['32,768 characters', 1024, 32],
])('a copy keeps its first %s', async (_, length, kept) => {
  const { copy, offerOf } = await connectDataClient(desktop);
  const types = Array.from({ length: 300 }, (_, index) => `a/${index}`.padEnd(length, 'x'));
  await copy(Object.fromEntries(types.map((type) => [type, ''])));
  expect(typesOf(await offerOf(types[0]))).toEqual(types.slice(0, kept));
});

test("the source gets the reader's own descriptor", async () => {
  const { client, manager, device, offerOf } = await connectDataClient(desktop);
  const source = manager.create_data_source();
  source.offer('a/b');
  device.set_selection(source, 0);
  const file = memoryFile(0);
  (await offerOf('a/b')).receive('a/b', file);
  await client.roundtrip();
  expect(fstatSync(source.last('send').fd).ino).toBe(fstatSync(file).ino);
});

test("clearing another's copy takes a serial from after it", async () => {
  const [copier, other] = [await connectDataClient(desktop), await connectDataClient(desktop)];
  const keyboard = other.client.global('wl_seat').get_keyboard();
  await desktop.openToplevel(other.client);
  const { serial } = await keyboard.next('enter');
  await copier.copy({ 'a/b': 'kept' });
  other.device.set_selection(null, serial);
  expect(String(await paste(await other.offerOf('a/b'), 'a/b'))).toBe('kept');
  await desktop.input.tap('a');
  other.device.set_selection(null, (await keyboard.next('key')).serial);
  await other.emptied();
});

describe.each(['wl_data_device_manager', primary])('a toolkit that starts with %s', (protocol) => {
  /** Through its first round trips, in which Qt and GTK 3 crash on any selection, even a null or a new one. */
  async function start(globals: string[]) {
    const copier = await connectDataClient(desktop, protocol);
    const client = await desktop.connect();
    const device = client.global(protocol)[protocols[protocol].getDevice](client.global('wl_seat'));
    for (const name of globals) client.bind(name);
    await client.roundtrip();
    await copier.copy({ 'a/b': '' });
    await client.roundtrip();
    expect(device.events).toEqual([]);
    return { client, device };
  }

  test('hears of the selection before it gets the focus, and not earlier', async () => {
    const { client, device } = await start(['wl_compositor', 'xdg_wm_base']);
    const keyboard = client.global('wl_seat').get_keyboard();
    await desktop.openToplevel(client);
    await keyboard.next('enter');
    expect(typesOf(device.all('selection')[0].id)).toEqual(['a/b']);
    expect(client.eventNames(device, keyboard).filter((name) => /selection$|enter/.test(name))[0]).toMatch(
      /selection$/,
    );
  });

  test('hears of it without a window, once it has bound its shell after those round trips', async () => {
    const { client, device } = await start(['wl_compositor']);
    client.bind('xdg_wm_base');
    expect(typesOf((await device.next('selection')).id)).toEqual(['a/b']);
  });
});

test('a program that sleeps through thousands of copies wakes to the last', async () => {
  const sleeper = await connectDataClient(desktop);
  const copier = await connectDataClient(desktop, dataControls[0]);
  sleeper.client.pause();
  for (let count = 1; count <= 2000; count++) {
    copier.device.set_selection(copier.makeSource({ [`${'a'.repeat(1000)}/b`]: '', [`count/${count}`]: '' }));
    if (count % 100 === 0) await copier.client.roundtrip();
  }
  sleeper.client.resume();
  await sleeper.offerOf('count/2000');
  expect(sleeper.device.all('data_offer').length).toBeLessThan(1000);
});

test('the offer is renewed when the focus returns', async () => {
  const [copier, paster] = [await connectDataClient(desktop), await connectDataClient(desktop)];
  const window = await desktop.openToplevel(paster.client);
  const keyboard = paster.client.global('wl_seat').get_keyboard();
  await keyboard.next('enter');
  await copier.copy({ 'a/b': 'x' });
  await desktop.openToplevel(copier.client);
  await keyboard.next('leave');
  expect(paster.device.all('data_offer')).toHaveLength(1);
  await desktop.x.focus(window.id);
  await untilEqual(() => paster.device.all('data_offer').length, 2);
  expect(String(await paste(await paster.offerOf('a/b'), 'a/b'))).toBe('x');
});

describe.each(dataControls)('%s', (protocol) => {
  test('shares both selections with the ordinary protocols, and keeps them apart', async () => {
    const control = await connectDataClient(desktop, protocol);
    const [clipboard, middle] = [await connectDataClient(desktop), await connectDataClient(desktop, primary)];
    await control.copy({ 'a/clipboard': '1' });
    await control.copy({ 'a/primary': '2' }, 'set_primary_selection');
    expect(String(await paste(await middle.offerOf('a/primary'), 'a/primary'))).toBe('2');
    await middle.copy({ 'a/selected': '3' });
    const offer = await control.offerOf('a/selected', 'primary_selection');
    expect(String(await paste(offer, 'a/selected'))).toBe('3');
    expect(String(await paste(await clipboard.offerOf('a/clipboard'), 'a/clipboard'))).toBe('1');
  });

  test.each([
    ['device', ({ device }, source) => device.set_primary_selection(source)],
    ['source', (_, source) => source.offer('a/late')],
  ])('a used source is an error on the %s', async (culprit, misuse) => {
    const control = await connectDataClient(desktop, protocol);
    misuse(control, await control.copy({ 'a/b': '' }));
    const expected = { interface: protocol.replace('manager', culprit), code: 1 };
    expect(await control.client.protocolError()).toMatchObject(expected);
  });
});

test('data-control devices are finished, and inert, once their seat has gone', async () => {
  const own = await startDesktop({ windowManager: 'none' });
  const xinput = (...args) => own.runX(['xinput', ...args]).output();
  const { client, device: survivor, copy, makeSource } = await connectDataClient(own, dataControls[1]);
  await xinput('create-master', 'guest');
  const seat = client.bind(await until(() => client.globals.filter((one) => one.interface === 'wl_seat')[1]));
  const getDevices = () => dataControls.map((name) => client.global(name).get_data_device(seat));
  const early = getDevices();
  await client.roundtrip();
  for (const device of early) device.forget();
  await xinput('remove-master', 'guest pointer');
  await early[0].next('finished');

  const devices = [...early, ...getDevices()];
  await copy({ 'a/kept': '' });
  early[1].set_selection(makeSource({ 'a/ignored': '' }));
  await client.roundtrip();
  expect(devices.map(({ events }) => events.map(({ name }) => name))).toEqual(Array(4).fill(['finished']));
  expect(typesOf(survivor.last('selection').id)).toEqual(['a/kept']);
});

test('wlr-data-control 1 is told only of the clipboard', async () => {
  const old = await connectDataClient(desktop, dataControls[0], 1);
  await (await connectDataClient(desktop, primary)).copy({ 'a/b': '' });
  await old.client.roundtrip();
  expect(old.device.events.map(({ name }) => name)).toEqual(['selection']);
});

test.each([
  ['finish on a clipboard offer', 'wl_data_offer', 0, ({ offer }) => offer.finish()],
  ['actions on a clipboard offer', 'wl_data_offer', 3, ({ offer }) => offer.set_actions(1, 1)],
  ['unknown actions', 'wl_data_source', 0, ({ fresh }) => fresh.set_actions(8)],
  ['actions set twice', 'wl_data_source', 1, ({ fresh }) => [1, 2].forEach((one) => fresh.set_actions(one))],
  ['actions on a copied source', 'wl_data_source', 1, ({ copied }) => copied.set_actions(1)],
  [
    'copying a source with actions',
    'wl_data_source',
    1,
    ({ fresh, device }) => {
      fresh.set_actions(1);
      device.set_selection(fresh, 0);
    },
  ],
])('%s is error %s %d', async (_, culprit, code, misuse) => {
  const { client, device, copy, makeSource, offerOf } = await connectDataClient(desktop);
  const copied = await copy({ 'a/b': '' });
  misuse({ device, copied, offer: await offerOf('a/b'), fresh: makeSource({}) });
  expect(await client.protocolError()).toMatchObject({ interface: culprit, code });
});

test('wl-paste gets what wl-copy has, and neither opens a window', async () => {
  const copier = desktop.runWayland(['wl-copy', '--foreground'], {
    input: 'größer\n',
    env: { WAYLAND_DEBUG: '1' },
  });
  await until(() => desktop.x.selectionOwner('CLIPBOARD'));
  expect(String(await desktop.runWayland(['wl-paste', '-n']).output())).toBe('größer\n');
  expect(copier.stderr).not.toContain('create_surface');
});
