import { onCleanUp, until, untilEqual, useDesktop } from '#test/harness/index';
import { addSubsurface } from '#test/windows/support';
import { openScene, park, story } from './scene';

// At this size, every pixel is a whole number on the devices' 16-bit axes.
const desktop = useDesktop({ server: 'xorg', width: 2048, height: 1024 });

describe('touch', () => {
  async function openTouchScene() {
    const scene = await openScene(desktop);
    const touch = scene.seat.get_touch();
    await scene.client.roundtrip();
    return { ...scene, touch };
  }

  test('each finger stays with its surface, and none shows as a pointer', async () => {
    const { client, touch, pointer, surface } = await openTouchScene();
    const child = addSubsurface({ client, surface }, [100, 0, 50, 50]);
    await client.roundtrip();
    const screen = desktop.devices.touch;
    await screen.down(7, 110, 120);
    await touch.next('down');
    await screen.down(8, 210, 130);
    await screen.move(7, 500, 90);
    await screen.up(7);
    await screen.down(9, 150, 150);
    await screen.up(8);
    await screen.up(9);
    const events = [
      'down 0 10 20',
      'down 1 10 30',
      'motion 0 400 -10',
      'up 0',
      'down 0 50 50',
      'up 1',
      'up 0',
    ];
    await untilEqual(
      () => story(touch),
      events.flatMap((event) => [event, 'frame']),
    );
    expect(touch.all('down').map((event) => event.surface)).toEqual([surface, child.surface, surface]);
    expect(story(pointer)).toEqual([]);
  });

  test('a surface that moves under a still finger is a motion', async () => {
    const { client, touch, surface } = await openTouchScene();
    const child = addSubsurface({ client, surface }, [0, 0, 50, 50]);
    await client.roundtrip();
    await desktop.devices.touch.down(1, 110, 120);
    onCleanUp(() => desktop.devices.touch.up(1));
    await touch.next('down');
    child.subsurface.set_position(4, -5);
    surface.commit();
    expect(await touch.next('motion')).toMatchObject({ x: 6, y: 25 });
  });

  test('a finger on a surface that goes away is lifted', async () => {
    const { touch, window } = await openTouchScene();
    await desktop.devices.touch.down(1, 110, 120);
    onCleanUp(() => desktop.devices.touch.up(1));
    await touch.next('down');
    window.destroy();
    expect(await touch.next('up')).toMatchObject({ id: 0 });
  });

  test('a finger can move the window, which cancels the touch', async () => {
    const { touch, seat, window } = await openTouchScene();
    const screen = desktop.devices.touch;
    await screen.down(1, 110, 120);
    window.toplevel.move(seat, (await touch.next('down')).serial);
    await touch.next('cancel');
    await screen.move(1, 310, 220);
    await screen.up(1);
    await untilEqual(() => desktop.x.geometry(window.id), expect.objectContaining({ x: 300, y: 200 }));
    expect(story(touch)).toEqual(['down 0 10 20', 'frame', 'cancel']);
  });

  test('a finger can resize the window', async () => {
    const { touch, seat, window } = await openTouchScene();
    const screen = desktop.devices.touch;
    await screen.down(1, 290, 240);
    window.toplevel.resize(
      seat,
      (await touch.next('down')).serial,
      window.toplevel.enums.resize_edge.bottom_right,
    );
    await touch.next('cancel');
    await screen.move(1, 340, 270);
    await screen.up(1);
    await untilEqual(() => desktop.x.geometry(window.id), { x: 100, y: 100, width: 250, height: 180 });
  });
});

describe('a pen', () => {
  /** While the window manager holds a click, X would report it at the pen's later position. */
  async function stroke(untilDown: () => Promise<unknown>) {
    const { pen } = desktop.devices;
    await pen.approach(110, 120);
    await pen.moveTo(110, 120);
    await pen.press(1, 0.25);
    await untilDown();
    await pen.moveTo(130, 140, 1);
    await pen.release(1);
    await pen.press(2, 0);
    await pen.release(2);
    await pen.withdraw();
  }

  test('is a tablet tool with pressure', async () => {
    const { client, seat, pointer, surface } = await openScene(desktop);
    const tabletSeat = client.global('zwp_tablet_manager_v2').get_tablet_seat(seat);
    const { id: tablet } = await tabletSeat.next('tablet_added');
    const { id: tool } = await tabletSeat.next('tool_added');
    await tool.next('done');
    expect(story(tablet)).toEqual(['name pen', 'done']);
    expect(story(tool)).toEqual([`type ${0x140}`, 'capability 2', 'done']);
    tool.forget();

    await stroke(() => tool.next('down'));
    await tool.next('button', ({ state }) => state === 0);
    await park(desktop);
    await tool.next('proximity_out');
    expect(tool.last('proximity_in')).toMatchObject({ tablet, surface });
    expect(story(tool, /proximity|down|up|motion|button/)).toEqual([
      ...['proximity_in', 'motion 10 20', 'down', 'motion 30 40', 'up'],
      ...[`button ${0x14b} 1`, `button ${0x14b} 0`, 'proximity_out'],
    ]);
    expect(tool.all('pressure').map(({ pressure }) => pressure)).toEqual([0, 16384, 65535, 0]);
    expect(story(pointer)).toEqual([]);
  });

  test('is the pointer for a client that knows no tablets', async () => {
    const { pointer } = await openScene(desktop);
    await stroke(() => pointer.next('button'));
    await until(() => pointer.all('button').length === 4);
    expect(story(pointer, /enter|motion|button/).slice(0, 5)).toEqual([
      'enter 10 20',
      'motion 10 20',
      'button 272 1',
      'motion 30 40',
      'button 272 0',
    ]);
  });
});
