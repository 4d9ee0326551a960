import { onCleanUp, until, untilEqual, useDesktop } from '#test/harness/index';
import { addSubsurface } from '#test/windows/support';
import { evdev, openScene, park, regionOf, story } from './scene';

const desktop = useDesktop({ server: 'xorg' });

test('enter, motion, buttons and leave each come in a frame, with no noise from click-to-focus', async () => {
  const { pointer, point } = await openScene(desktop);
  await point(10, 20);
  await point(30, 40);
  for (const button of [1, 2, 3, 8, 9]) await desktop.input.click(button);
  await until(() => pointer.all('button').length === 10);
  await park(desktop);
  const clicks = [0x110, 0x112, 0x111, 0x113, 0x114].flatMap((code) => [
    `button ${code} 1`,
    `button ${code} 0`,
  ]);
  const events = ['enter 10 20', 'motion 10 20', 'motion 30 40', ...clicks, 'leave'];
  await untilEqual(
    () => story(pointer),
    events.flatMap((event) => [event, 'frame']),
  );
});

test('the topmost subsurface whose input region has the point gets the pointer', async () => {
  const { client, pointer, surface, window, point } = await openScene(desktop);
  const child = addSubsurface({ client, surface }, [50, 50, 100, 50]);
  child.surface.set_input_region(regionOf(client, [0, 0, 50, 50]));
  child.surface.commit();
  surface.commit();
  await client.roundtrip();
  await point(120, 60);
  await desktop.input.moveTo(60, 70, window.id);
  await untilEqual(
    () => story(pointer),
    ['enter 120 60', 'frame', 'motion 120 60', 'frame', 'leave', 'enter 10 20', 'frame'],
  );
  expect(pointer.all('enter').map((event) => event.surface)).toEqual([surface, child.surface]);
});

test('surfaces and windows that move under a still pointer are noticed', async () => {
  const { client, pointer, surface, window, point } = await openScene(desktop);
  await point(60, 60);
  pointer.forget();
  const child = addSubsurface({ client, surface }, [50, 50, 30, 30]);
  expect(await pointer.next('enter')).toMatchObject({ surface: child.surface, surface_x: 10, surface_y: 10 });
  child.subsurface.set_position(45, 40);
  surface.commit();
  expect(await pointer.next('motion')).toMatchObject({ surface_x: 15, surface_y: 20 });
  child.subsurface.destroy();
  expect(await pointer.next('enter')).toMatchObject({ surface, surface_x: 60, surface_y: 60 });
  await desktop.x.move(window.id, 110, 120);
  await untilEqual(() => story(pointer, /motion/).at(-1), 'motion 50 40');
});

test('a window that is destroyed all at once is still left', async () => {
  const { client, pointer, keyboard, window, point } = await openScene(desktop);
  await point(10, 10);
  keyboard.forget();
  window.destroy();
  await client.roundtrip();
  expect([story(pointer, /leave/), story(keyboard, /leave/)]).toEqual([['leave'], ['leave']]);
});

test('a pressed button keeps the pointer on its surface until it is released', async () => {
  const { pointer, point, press } = await openScene(desktop);
  await point(10, 10);
  await press();
  pointer.forget();
  await point(-50, 300);
  await desktop.input.release();
  await untilEqual(
    () => story(pointer, /motion|button|leave/),
    ['motion -50 300', `button ${evdev.left} 0`, 'leave'],
  );
});

test("another program's lasting grab takes the pointer away, and its end brings it back", async () => {
  const { pointer, point } = await openScene(desktop);
  await point(10, 10);
  await desktop.x.call('GrabPointer', desktop.x.root, 0, 0, 1, 1, 0, 0, 0);
  await pointer.next('leave');
  await desktop.x.call('UngrabPointer', 0);
  await untilEqual(() => story(pointer, /enter|leave/), ['enter 10 10', 'leave', 'enter 10 10']);
});

test('a client that stops reading survives a flood of motion, and learns where it ended', async () => {
  const { client, pointer, point, window } = await openScene(desktop);
  await point(10, 10);
  client.pause();
  const { x, y } = await desktop.x.geometry(window.id);
  const xtest = await desktop.x.extension('xtest');
  for (let step = 0; step < 20_000; step++) {
    xtest.FakeInput(xtest.MotionNotify, 0, 0, 0, x + 20 + (step % 100), y + 20);
    if (step % 50 === 0) await desktop.x.sync();
  }
  await desktop.input.moveTo(7, 8, window.id);
  client.resume();
  await untilEqual(() => pointer.events.at(-2).args, expect.objectContaining({ surface_x: 7, surface_y: 8 }));
  await client.roundtrip();
});

test('at scale 2, positions are in surface units', async () => {
  await desktop.startDaemon({ env: { GLOBAL_SCALE: '2' } });
  const { pointer, point } = await openScene(desktop);
  await point(150.5, 100, 2);
  expect(story(pointer)[0]).toBe('enter 150.5 100');
});

describe('scrolling', () => {
  async function scrolled(scroll: () => Promise<unknown>, options = {}) {
    const { pointer, point } = await openScene(desktop, options);
    await point(10, 10);
    await point(11, 10);
    pointer.forget();
    await scroll();
    await point(12, 10);
    const events = story(pointer);
    return events.slice(0, events.indexOf('motion 12 10'));
  }
  const notch = (axis, sign, direction = 0) => [
    'axis_source 0',
    `axis_value120 ${axis} ${120 * sign}`,
    `axis_relative_direction ${axis} ${direction}`,
    `axis ${axis} ${15 * sign}`,
    'frame',
  ];

  test('a notch is one frame', async () => {
    expect(await scrolled(() => desktop.devices.mouse.scroll({ y: 120 }))).toEqual(notch(0, 1));
  });

  test('a device that is set to natural scrolling says so, and no other does', async () => {
    const property = ['mouse', 'libinput Natural Scrolling Enabled'];
    const xinput = (...args) => desktop.runX(['xinput', ...args]).output();
    await xinput('set-prop', '--type=int', '--format=8', ...property, '1');
    const events = await scrolled(async () => {
      await desktop.devices.mouse.scroll({ y: 120 });
      await desktop.input.click(5);
    });
    await xinput('delete-prop', ...property);
    expect(events).toEqual([...notch(0, 1, 1), ...notch(0, 1)]);
  });

  test('buttons 4 to 7 scroll once, from XTEST and from a device with axes', async () => {
    const events = await scrolled(async () => {
      for (const button of [4, 5, 6, 7]) await desktop.input.click(button);
      await desktop.devices.mouse.press(5);
      await desktop.devices.mouse.release(5);
    });
    expect(events).toEqual([notch(0, -1), notch(0, 1), notch(1, -1), notch(1, 1), notch(0, 1)].flat());
  });

  test('what was scrolled over other windows does not count', async () => {
    const events = await scrolled(async () => {
      await park(desktop);
      await desktop.devices.mouse.scroll({ x: 600 });
      await desktop.input.moveTo(110, 110);
      await desktop.devices.mouse.scroll({ x: -120 });
    });
    expect(events.slice(events.indexOf('motion 10 10') + 2)).toEqual(notch(1, -1));
  });

  const half = ['axis_source 0', 'axis_value120 0 60', 'axis 0 7.5', 'frame'];

  test.each([
    [4, ['axis 0 7.5', 'axis 0 7.5']],
    [5, ['axis_source 0', 'axis_discrete 0 1', 'axis 0 15', 'frame']],
    [8, [...half, ...half]],
  ])('two halves of a notch scroll one notch at version %i', async (seatVersion, expected) => {
    const halves = async () => {
      await desktop.devices.mouse.scroll({ y: 60 });
      await desktop.devices.mouse.scroll({ y: 60 });
    };
    expect(await scrolled(halves, { seatVersion })).toEqual(expected);
  });

  test('fingers scroll without steps, and stop', async () => {
    const { pointer, point } = await openScene(desktop);
    await point(10, 10);
    await until(async () => {
      await desktop.devices.touchpad.scroll({ y: 24 });
      return pointer.last('axis');
    });
    await untilEqual(
      () => story(pointer).slice(-7),
      [
        'axis_source 1',
        'axis_relative_direction 0 0',
        'axis 0 3',
        'frame',
        'axis_source 1',
        'axis_stop 0',
        'frame',
      ],
    );
  });
});

describe('gestures', () => {
  test('a pinch and a cancelled swipe reach the surface under the pointer', async () => {
    const { client, pointer, point, surface } = await openScene(desktop);
    const gestures = client.global('zwp_pointer_gestures_v1');
    const [pinch, swipe] = [gestures.get_pinch_gesture(pointer), gestures.get_swipe_gesture(pointer)];
    await client.roundtrip();
    await point(10, 10);
    const { touchpad } = desktop.devices;
    await touchpad.pinch('begin');
    await touchpad.pinch('update', { x: 1, y: 2, scale: 1.5, angle: 10 });
    await touchpad.pinch('end', { scale: 1.5 });
    await touchpad.swipe('begin');
    await touchpad.swipe('update', { x: 20, y: -5 });
    await touchpad.swipe('cancel');
    await untilEqual(() => story(swipe), ['begin 3', 'update 20 -5', 'end 1']);
    expect(story(pinch)).toEqual(['begin 2', 'update 1 2 1.5 10', 'end 0']);
    expect(pinch.last('begin').surface).toBe(surface);
  });
});

describe('seats', () => {
  const xinput = (...args) => desktop.runX(['xinput', ...args]).output();

  test('touch is a capability only while a touchscreen is attached, and needs a new wl_touch each time', async () => {
    const { client, seat } = await openScene(desktop);
    expect(await seat.next('capabilities')).toEqual({ capabilities: 7 });
    const old = seat.get_touch();
    await client.roundtrip();
    await xinput('float', 'touch');
    expect(await seat.next('capabilities')).toEqual({ capabilities: 3 });
    await xinput('reattach', 'touch', 'Virtual core pointer');
    expect(await seat.next('capabilities')).toEqual({ capabilities: 7 });
    const fresh = seat.get_touch();
    await client.roundtrip();
    await desktop.devices.touch.down(1, 150, 150);
    await fresh.next('down');
    await desktop.devices.touch.up(1);
    await fresh.next('up');
    expect(old.events).toEqual([]);
  });

  test('no two seats have the same name', async () => {
    const client = await desktop.connect();
    const seats = () => client.globals.filter((global) => global.interface === 'wl_seat');
    await xinput('create-master', 'seat0');
    const { name } = await client.bind(await until(() => seats()[1])).next('name');
    await xinput('remove-master', 'seat0 pointer');
    await untilEqual(() => seats().length, 1);
    expect(name).toMatch(/^seat0./);
  });

  test('a second master pair is a second seat, which is inert once removed', async () => {
    const { client, pointer } = await openScene(desktop);
    const seats = () => client.globals.filter((global) => global.interface === 'wl_seat');
    await xinput('create-master', 'guest');
    onCleanUp(() => xinput('reattach', 'pen', 'Virtual core pointer'));
    await xinput('reattach', 'pen', 'guest pointer');
    const seat = client.bind(await until(() => seats()[1]));
    const second = seat.get_pointer();
    expect(await seat.next('name')).toEqual({ name: 'guest' });
    await desktop.devices.pen.approach(120, 125);
    await desktop.devices.pen.moveTo(120, 125);
    await second.next('enter');
    await desktop.devices.pen.withdraw();
    expect(pointer.events).toEqual([]);

    await xinput('remove-master', 'guest pointer');
    await second.next('leave');
    await untilEqual(() => seats().length, 1);
    seat.get_keyboard().release();
    await client.roundtrip();

    seat.get_touch();
    expect(await client.protocolError()).toMatchObject({ interface: 'wl_seat', code: 0 });
  });
});
