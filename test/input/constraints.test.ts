import { join } from 'node:path';
import { onCleanUp, until, untilEqual, useDesktop } from '#test/harness/index';
import { focusElsewhere, openScene, regionOf, story } from './scene';

const desktop = useDesktop({ server: 'xorg' });
const [oneshot, persistent] = [1, 2];

beforeAll(() => desktop.runX(['xinput', 'set-prop', 'mouse', 'Device Accel Profile', '-1']).output());

async function openGame() {
  const scene = await openScene(desktop);
  const relative = scene.client.global('zwp_relative_pointer_manager_v1').get_relative_pointer(scene.pointer);
  const constraints = scene.client.global('zwp_pointer_constraints_v1');
  await scene.point(49, 50);
  await scene.point(50, 50);
  await scene.client.roundtrip();
  return {
    ...scene,
    relative,
    lock: (lifetime, region = null) =>
      constraints.lock_pointer(scene.surface, scene.pointer, region, lifetime),
    confine: (lifetime, region = null) =>
      constraints.confine_pointer(scene.surface, scene.pointer, region, lifetime),
  };
}

test('relative motion is both accelerated and raw', async () => {
  const { relative } = await openGame();
  await until(async () => {
    await desktop.devices.mouse.moveBy(0.5, -0.25, { x: 7, y: -2 });
    return story(relative).at(-1) === 'relative_motion 0.5 -0.25 7 -2';
  });
});

test('a locked pointer stays put while its deltas go on past the edge of the screen', async () => {
  const { lock, relative, pointer } = await openGame();
  await lock(persistent).next('locked');
  relative.forget();
  pointer.forget();
  for (let step = 0; step < 5; step++) await desktop.devices.mouse.moveBy(-400, 0);
  await desktop.input.click();
  await pointer.next('button');
  expect(story(relative)).toEqual(Array(5).fill('relative_motion -400 0 -400 0'));
  expect(story(pointer, /motion|leave/)).toEqual([]);
  await untilEqual(() => desktop.input.position(), { x: 150, y: 150 });
});

test("a lock holds an absolute device too, and gives the device's own deltas", async () => {
  const { lock, relative } = await openGame();
  await lock(persistent).next('locked');
  relative.forget();
  await desktop.input.moveTo(650, 150);
  await untilEqual(() => desktop.input.position(), { x: 150, y: 150 });
  await desktop.input.moveTo(660, 145);
  await untilEqual(() => story(relative), ['relative_motion 500 0 500 0', 'relative_motion 10 -5 10 -5']);
});

test('a lock comes back with the focus, wherever the pointer has gone', async () => {
  const { lock, window } = await openGame();
  const locked = lock(persistent);
  await locked.next('locked');
  onCleanUp(await focusElsewhere(desktop));
  await locked.next('unlocked');
  await desktop.input.moveTo(950, 550);
  await desktop.x.focus(window.id);
  await locked.next('locked');
  expect(await desktop.input.position()).toEqual({ x: 150, y: 150 });
});

test('a warp that follows the end of a lock is carried out, as SDL 3.4 needs', async () => {
  const { lock, client, surface, pointer } = await openGame();
  const locked = lock(persistent);
  await locked.next('locked');
  await desktop.input.click();
  locked.destroy();
  const { serial } = client.log.findLast(({ object, name }) => object === pointer && name === 'enter').args;
  client.global('wp_pointer_warp_v1').warp_pointer(surface, pointer, 10, 20, serial);
  await untilEqual(() => desktop.input.position(), { x: 110, y: 120 });
});

test('the pointer reappears at the committed hint', async () => {
  const { lock, surface, relative, pointer } = await openGame();
  const locked = lock(oneshot);
  await locked.next('locked');
  relative.forget();
  locked.set_cursor_position_hint(20, 30);
  surface.commit();
  locked.set_cursor_position_hint(90, 90);
  locked.destroy();
  await untilEqual(() => desktop.input.position(), { x: 120, y: 130 });
  await untilEqual(() => story(pointer, /motion/).at(-1), 'motion 20 30');
  expect(story(relative)).toEqual([]);
});

test('a lock that is ended at once still moves the pointer to its hint, with no relative motion', async () => {
  const { client, lock, surface, relative, pointer } = await openGame();
  relative.forget();
  const locked = lock(oneshot);
  locked.set_cursor_position_hint(20.5, 30.5);
  surface.commit();
  locked.destroy();
  await untilEqual(() => desktop.input.position(), { x: 120, y: 130 });
  await desktop.input.click();
  await pointer.next('button');
  await client.roundtrip();
  expect(story(pointer, /motion/).at(-1)).toBe('motion 20 30');
  expect(story(relative)).toEqual([]);
});

test('a spent one-shot lock makes way for another, even before it is destroyed', async () => {
  const { client, lock, confine, window } = await openGame();
  const spent = lock(oneshot);
  await spent.next('locked');
  onCleanUp(await focusElsewhere(desktop));
  await spent.next('unlocked');
  const fresh = lock(oneshot);
  spent.destroy();
  await desktop.x.focus(window.id);
  await fresh.next('locked');
  confine(oneshot);
  expect(await client.protocolError()).toMatchObject({ interface: 'zwp_pointer_constraints_v1', code: 1 });
});

test.each([
  ['one-shot', oneshot, ['locked', 'unlocked']],
  ['persistent', persistent, ['locked', 'unlocked', 'locked']],
])('losing the focus ends a %s lock', async (_, lifetime, expected) => {
  const { lock, window, keyboard, point, client } = await openGame();
  const locked = lock(lifetime);
  await locked.next('locked');
  onCleanUp(await focusElsewhere(desktop));
  await locked.next('unlocked');
  await point(60, 60);
  keyboard.forget();
  await desktop.x.focus(window.id);
  await keyboard.next('enter');
  if (lifetime === oneshot) await point(70, 70);
  await client.roundtrip();
  await untilEqual(() => story(locked), expected);
});

test('confinement begins inside its region, and follows the region at each commit', async () => {
  const { client, confine, point, surface, pointer } = await openGame();
  const confined = confine(persistent, regionOf(client, [100, 0, 50, 100], [150, 0, 50, 20]));
  await client.roundtrip();
  expect(story(confined)).toEqual([]);
  await point(110, 50);
  await confined.next('confined');

  await desktop.devices.mouse.moveBy(-500, 0);
  await untilEqual(() => story(pointer, /motion/).at(-1), 'motion 100 50');
  await desktop.devices.mouse.moveBy(60, 0);
  await untilEqual(() => desktop.input.position(), { x: 249, y: 150 });
  await untilEqual(() => story(pointer, /motion/).at(-1), 'motion 149 50');

  confined.set_region(regionOf(client, [0, 0, 10, 10]));
  surface.commit();
  await untilEqual(() => desktop.input.position(), { x: 109, y: 109 });
  expect(story(confined)).toEqual(['confined']);

  confined.destroy();
  await client.roundtrip();
  await until(async () => {
    await desktop.devices.mouse.moveBy(100, 0);
    return pointer.last('leave');
  });
});

test.each([
  [64, []],
  [65, ['confined']],
])('past 64 boxes, a region counts as its bounding box (%i)', async (count, events) => {
  const { client, confine } = await openGame();
  const rowsAroundPointer = Array.from({ length: count }, (_, row) => [0, 2 * row + 1, 100, 1]);
  const confined = confine(persistent, regionOf(client, ...rowsAroundPointer));
  await client.roundtrip();
  await untilEqual(() => story(confined), events);
});

test('a constraint whose surface is destroyed lets go', async () => {
  const { lock, window } = await openGame();
  const locked = lock(persistent);
  await locked.next('locked');
  window.destroy();
  await locked.next('unlocked');
  locked.set_region(null);
  await until(async () => {
    await desktop.devices.mouse.moveBy(10, 0);
    return (await desktop.input.position()).x > 150;
  });
});

test('a second constraint on a surface is an error', async () => {
  const { client, lock, confine } = await openGame();
  lock(oneshot);
  confine(oneshot);
  expect(await client.protocolError()).toMatchObject({ interface: 'zwp_pointer_constraints_v1', code: 1 });
});

test('a lock is back once the window that took the focus has closed', async () => {
  const { client, lock } = await openGame();
  const locked = lock(persistent);
  await locked.next('locked');
  const dialog = await desktop.openToplevel(client);
  await desktop.x.move(dialog.id, 600, 400);
  await desktop.x.focus(dialog.id);
  await locked.next('unlocked');
  dialog.destroy();
  await locked.next('locked');
});

test('an SDL program in relative mouse mode keeps turning past the edge of the screen', async () => {
  const game = desktop.runWayland(['/usr/bin/python3', join(__dirname, 'sdl-game.py')], {
    env: { SDL_VIDEODRIVER: 'wayland', WAYLAND_DEBUG: '1' },
  });
  const window = await desktop.x.waitForWindow({ title: 'game' });
  await desktop.x.focus(window);
  await desktop.input.moveTo(160, 120, window);
  await game.until(() => /\.locked\(\)/.test(game.stderr), 'it had the lock');
  for (let step = 0; step < 10; step++) await desktop.devices.mouse.moveBy(500, 0);
  await game.until(
    () => Number(game.stdout.trim().split('\n').at(-1)) > 3 * 1280,
    'it had turned three screens',
  );
});
