import { Toplevel, untilEqual, useDesktop } from '#test/harness/index';
import { move, openDragClient } from '#test/selection/drag-client';
import { pressIn } from './support';

describe.each(['openbox', 'icewm', 'none'])('under %s', (windowManager) => {
  const desktop = useDesktop({ width: 1024, height: 768, windowManager });

  test('a torn-off window follows the pointer, lets the drag through, and stays where it is dropped', async () => {
    const { client, device, window, makeSource } = await openDragClient(desktop, 100);
    const serial = await pressIn(desktop, window);
    const source = makeSource({ 'a/tab': '' });
    source.set_actions(move);
    const drag = client.global('xdg_toplevel_drag_manager_v1').get_xdg_toplevel_drag(source);
    device.start_drag(source, window.surface, null, serial);
    await device.next('enter');
    await desktop.input.moveTo(600, 400);
    await device.next('leave');

    const tab = new Toplevel(client, { prepare: ({ toplevel }) => drag.attach(toplevel, 30, 10) });
    await tab.shown(desktop.x);
    const untilAt = (x, y) => untilEqual(() => desktop.x.geometry(tab.id), { x, y, width: 200, height: 150 });
    await untilAt(570, 390);
    for (const [x, y] of [
      [320, 150],
      [310, 150],
    ]) {
      await desktop.input.moveTo(x, y);
      await untilAt(x - 30, y - 10);
    }
    // This point is in both windows.
    await desktop.input.moveTo(290, 150);
    expect(await device.next('enter')).toMatchObject({ surface: window.surface, x: 190, y: 50 });

    await desktop.input.moveTo(700, 500);
    await device.next('leave');
    await desktop.input.release();
    await source.next('dnd_drop_performed');
    drag.destroy();
    await untilAt(670, 490);
    await desktop.input.moveTo(10, 10);
    await client.roundtrip();
    await untilAt(670, 490);
  });
});

describe("a drag of Qt's dock", () => {
  const desktop = useDesktop({ width: 1024, height: 768 });

  test('moves far away in place of leaving, until it enters again or its source has gone', async () => {
    const { device, window, makeSource } = await openDragClient(desktop, 100);
    const serial = await pressIn(desktop, window);
    const source = makeSource({ 'application/x-qt-mainwindowdrag-window': '' });
    device.start_drag(source, window.surface, null, serial);
    const moveAway = async () => {
      await device.next('enter');
      await desktop.input.moveTo(600, 400);
      await untilEqual(() => device.last('motion')?.x, -10000);
    };
    await moveAway();
    expect(device.all('leave')).toHaveLength(0);
    await desktop.input.moveTo(120, 120);
    await moveAway();
    await desktop.input.release();
    await source.next('cancelled');
    expect(device.all('leave')).toHaveLength(1);
    source.destroy();
    await untilEqual(() => device.all('leave').length, 2);
  });
});

describe('errors', () => {
  const desktop = useDesktop();
  const manager = { interface: 'xdg_toplevel_drag_manager_v1', code: 0 };

  test.each([
    ['a second drag for one source', manager, ({ again }) => again()],
    ['a source that is then copied', manager, ({ device, source }) => device.set_selection(source, 0)],
    [
      'a second toplevel',
      { interface: 'xdg_toplevel_drag_v1', code: 0 },
      ({ drag, window, client }) =>
        [window, new Toplevel(client)].forEach(({ toplevel }) => drag.attach(toplevel, 0, 0)),
    ],
    [
      'destroying it during the drag',
      { interface: 'xdg_toplevel_drag_v1', code: 1 },
      async ({ drag, device, source, window }) => {
        device.start_drag(source, window.surface, null, await pressIn(desktop, window));
        await device.next('enter');
        drag.destroy();
      },
    ],
  ])('%s', async (_, expected, misuse) => {
    const parts = await openDragClient(desktop, 100);
    const source = parts.makeSource({ 'a/tab': '' });
    const again = () => parts.client.global('xdg_toplevel_drag_manager_v1').get_xdg_toplevel_drag(source);
    const drag = again();
    await parts.client.roundtrip();
    await misuse({ ...parts, source, drag, again });
    expect(await parts.client.protocolError()).toMatchObject(expected);
  });
});
