import { startDesktop, untilEqual, useDesktop } from '#test/harness/index';
import { pressIn } from '#test/windows/support';
import { paste, typesOf } from './data-client';
import { ask, copy, move, none, openDragClient } from './drag-client';

const desktop = useDesktop();
const forms = { 'a/b': 'dragged', 'c/d': 'other' };

/** A drag that has reached 30, 40 in another client's window. */
async function hover(options = {}, targetVersion = 3) {
  const from = await openDragClient(desktop, 100);
  const to = await openDragClient(desktop, 500, targetVersion);
  const source = await from.startDrag(forms, options);
  await from.device.next('enter');
  await desktop.input.moveTo(530, 140);
  return { from, to, source };
}

test('a drop hands the data over, and both sides hear each step', async () => {
  const { from, to, source } = await hover();
  const { id: offer, ...enter } = await to.welcome('a/b');
  expect(enter).toMatchObject({ surface: to.window.surface, x: 30, y: 40 });
  expect(typesOf(offer)).toEqual(['a/b', 'c/d']);
  expect(offer.all('source_actions')).toEqual([{ source_actions: copy }]);
  expect(offer.all('action')).toEqual([{ dnd_action: copy }]);
  await from.device.next('leave');
  await desktop.input.moveTo(560, 170);
  await to.device.next('motion', ({ x, y }) => x === 60 && y === 70);

  await desktop.input.release();
  await to.device.next('drop');
  expect(String(await paste(offer, 'a/b'))).toBe('dragged');
  offer.finish();
  await source.next('dnd_finished');
  expect(source.events.map(({ name }) => name)).toEqual([
    'target',
    'action',
    'dnd_drop_performed',
    'send',
    'dnd_finished',
  ]);
  expect(source.last('target')).toEqual({ mime_type: 'a/b' });
});

test("modifier keys override the target's preference, within what both allow", async () => {
  const { to, source } = await hover({ actions: copy | move | ask });
  const { id: offer } = await to.welcome('a/b', copy | move, move);
  const both = () => [offer, source].map((object) => object.last('action')?.dnd_action);
  await untilEqual(both, [move, move]);
  await desktop.input.keyDown('Control_L');
  await untilEqual(both, [copy, copy]);
  await desktop.input.keyDown('Shift_L');
  await untilEqual(both, [move, move]);
  offer.set_actions(copy | move | ask, move);
  await untilEqual(both, [ask, ask]);
});

test('after ask, the source hears what the user chose before it finishes', async () => {
  const { to, source } = await hover({ actions: copy | move | ask });
  const { id: offer } = await to.welcome('a/b', copy | move | ask, ask);
  await desktop.input.release();
  await to.device.next('drop');
  offer.set_actions(move, move);
  offer.finish();
  await source.next('dnd_finished');
  expect(source.all('action')).toEqual([{ dnd_action: ask }, { dnd_action: move }]);
  await to.client.roundtrip();
  expect(offer.all('action')).toEqual([{ dnd_action: ask }]);
});

test('after ask, a choice that the source does not allow is an error', async () => {
  const { to } = await hover({ actions: copy | ask });
  const { id: offer } = await to.welcome('a/b', copy | move | ask, ask);
  await desktop.input.release();
  await to.device.next('drop');
  offer.set_actions(copy | move, move);
  expect(await to.client.protocolError()).toMatchObject({ interface: 'wl_data_offer', code: 2 });
});

test.each([
  ['no type', null, copy],
  ['no common action', 'a/b', move],
])('a drop with %s is cancelled', async (_, mimeType, action) => {
  const { to, source } = await hover();
  await to.welcome(mimeType, action, action);
  await desktop.input.release();
  await Promise.all([source.next('cancelled'), to.device.next('leave')]);
  expect(to.device.all('drop')).toEqual([]);
});

test('a drop on the desktop is cancelled, and the offer that was left is inert', async () => {
  const { to, source } = await hover();
  const { id: offer } = await to.welcome('a/b');
  await desktop.input.moveTo(900, 600);
  await to.device.next('leave');
  expect(await paste(offer, 'a/b')).toHaveLength(0);
  await desktop.input.release();
  await source.next('cancelled');
  expect([source.last('target'), source.last('action')]).toEqual([{ mime_type: null }, { dnd_action: none }]);
});

test('the icon follows the pointer, and Escape removes it and cancels', async () => {
  const { to, source } = await hover({ iconColour: 0xffff8000 });
  await to.welcome('a/b');
  const seen = () => desktop.x.pixel(desktop.x.root, 540, 150);
  await untilEqual(seen, 0xff8000);
  await desktop.input.tap('Escape');
  await Promise.all([source.next('cancelled'), to.device.next('leave')]);
  await untilEqual(seen, 0x2060c0);
});

test('without a compositing manager, a half-transparent icon has its full colour', async () => {
  const { to } = await hover({ iconColour: 0x80808000 });
  await to.welcome('a/b');
  await untilEqual(() => desktop.x.pixel(desktop.x.root, 540, 150), 0xffff00);
});

test('when the source dies the target is left, and the pointer is free', async () => {
  const { from, to } = await hover({ iconColour: 0xffff8000 });
  await to.welcome('a/b');
  from.client.close();
  await to.device.next('leave');
  await desktop.input.release();
  await to.startDrag(forms);
  expect(await to.device.next('enter')).toMatchObject({ x: 20, y: 20 });
});

test.each(['before', 'after'])('a target that dies %s the drop cancels the source', async (when) => {
  const { to, source } = await hover();
  await to.welcome('a/b');
  if (when === 'before') to.client.close();
  await desktop.input.release();
  if (when === 'after') await to.device.next('drop');
  to.client.close();
  await source.next('cancelled');
  expect(source.all('dnd_finished')).toEqual([]);
});

test('a version 1 target copies, and finishes by destroying its offer', async () => {
  const { to, source } = await hover({ actions: copy | move }, 1);
  const { id: offer } = await to.welcome('a/b');
  await desktop.input.release();
  await to.device.next('drop');
  offer.destroy();
  await source.next('dnd_finished');
  expect(source.last('action')).toEqual({ dnd_action: copy });
});

test('a drag without a source stays within its client', async () => {
  const [from, other] = [await openDragClient(desktop, 100), await openDragClient(desktop, 500)];
  await from.startDrag(null);
  expect((await from.device.next('enter')).id).toBeNull();
  await desktop.input.moveTo(530, 140);
  await from.device.next('leave');
  await desktop.input.moveTo(130, 140);
  await desktop.input.release();
  await from.device.next('drop');
  await other.client.roundtrip();
  expect(other.device.all('enter')).toEqual([]);
});

test.each(['enter', 'key'])(
  "a drag may name a keyboard's %s that followed the press, as GTK 3 does",
  async (name) => {
    const [from, other] = [await openDragClient(desktop, 100), await openDragClient(desktop, 500)];
    const keyboard = from.client.global('wl_seat').get_keyboard();
    await desktop.input.moveTo(120, 120);
    await desktop.input.press();
    await keyboard.next('enter');
    await desktop.x.focus(other.window.id);
    await keyboard.next('leave');
    await desktop.x.focus(from.window.id);
    await desktop.input.tap('Shift_L');
    await from.startDrag(forms, await keyboard.next(name));
    expect(await from.device.next('enter')).toMatchObject({ x: 20, y: 20 });
  },
);

test('a drag without a press is refused', async () => {
  const from = await openDragClient(desktop, 100);
  const source = await from.startDrag(forms, { serial: 0x7fffffff, iconColour: 0xffff8000 });
  expect(source.events.map(({ name }) => name)).toEqual(['cancelled']);
});

test.each([
  ['finish before the drop', 0, (offer) => offer.finish()],
  ['unknown actions', 1, (offer) => offer.set_actions(8, none)],
  ['two preferred actions', 2, (offer) => offer.set_actions(copy | move, copy | move)],
])('%s is error %d', async (_, code, misuse) => {
  const { to } = await hover();
  misuse((await to.welcome('a/b')).id);
  expect(await to.client.protocolError()).toMatchObject({ interface: 'wl_data_offer', code });
});

test('a finger drags, in surface units at scale 2', async () => {
  const lab = await startDesktop({ server: 'xorg', daemon: { env: { GLOBAL_SCALE: '2' } } });
  const [from, to] = [await openDragClient(lab, 100), await openDragClient(lab, 600)];
  const touch = from.client.global('wl_seat').get_touch();
  await from.client.roundtrip();
  await lab.devices.touch.down(1, 160, 200);
  const source = await from.startDrag(forms, await touch.next('down'));
  await lab.devices.touch.move(1, 680, 200);
  const { id: offer, x, y } = await to.welcome('a/b');
  expect([x, y]).toEqual([40, 50]);
  await lab.devices.touch.up(1);
  await to.device.next('drop');
  offer.finish();
  await source.next('dnd_finished');
});

test.each(['before', 'after'])(
  'a drag outlives an origin that is unmapped just %s it starts',
  async (when) => {
    const from = await openDragClient(desktop, 100);
    const to = await openDragClient(desktop, 500);
    const serial = await pressIn(desktop, from.window);
    const unmap = () => [from.window.toplevel, from.window.xdgSurface].forEach((object) => object.destroy());
    if (when === 'before') {
      unmap();
      await untilEqual(() => desktop.x.isViewable(from.window.id), false);
    }
    const starting = from.startDrag(forms, { serial });
    if (when === 'after') unmap();
    await starting;
    await desktop.input.moveTo(530, 140);
    const { id: offer } = await to.welcome('a/b');
    await desktop.input.release();
    await to.device.next('drop');
    expect(String(await paste(offer, 'a/b'))).toBe('dragged');
  },
);

test("the window manager's keys work during a drag", async () => {
  const { to } = await hover();
  await to.welcome('a/b');
  const currentDesktop = () => desktop.x.numbers(desktop.x.root, '_NET_CURRENT_DESKTOP');
  await desktop.input.tap('Super_L', 'F2');
  await untilEqual(currentDesktop, [1]);
  await desktop.input.tap('Super_L', 'F1');
  await untilEqual(currentDesktop, [0]);
});

test.each([
  [
    'a tab, which asks to be told of a drop on the desktop',
    'application/x-rootwindow-drop',
    ['dnd_drop_performed', 'send', 'dnd_finished'],
  ],
  ['anything else', 'a/b', ['dnd_drop_performed', 'cancelled']],
])('a drop that nobody takes is told from a cancelled drag: %s', async (_, type, expected) => {
  const from = await openDragClient(desktop, 100);
  const source = await from.startDrag({ [type]: '' }, { actions: move });
  await from.device.next('enter');
  await desktop.input.moveTo(700, 500);
  await from.device.next('leave');
  await desktop.input.release();
  const names = () => source.events.map(({ name }) => name).filter((name) => !/target|action/.test(name));
  await untilEqual(names, expected);
});
