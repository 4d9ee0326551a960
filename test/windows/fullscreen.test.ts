import { onCleanUp, startDesktop, untilEqual } from '#test/harness/index';
import { body, untilSettled } from './support';

test('a fullscreen picture stays in place, without a repaint, when the edges of its window move', async () => {
  const screen = { width: 1024, height: 768 };
  const desktop = await startDesktop({ ...screen, windowManager: 'none' });
  const { x, daemon } = desktop;
  const window = await desktop.openToplevel(await desktop.connect(), {
    paint: (left, top) => (left === 500 && top === 400 ? 0xffffffff : 0xff000000 + body),
  });
  window.toplevel.set_fullscreen(null);
  await untilSettled(desktop, window, ({ width }) => width === screen.width);
  await untilEqual(() => x.pixel(x.root, 500, 400), 0xffffff);

  await daemon.program.freeze();
  onCleanUp(() => daemon.program.signal('SIGCONT'));
  for (const overhang of [20, 0]) {
    const [width, height] = [screen.width + 2 * overhang, screen.height + 2 * overhang];
    await x.call('ConfigureWindow', window.id, { x: -overhang, y: -overhang, width, height });
    expect(await x.pixel(x.root, 500, 400)).toBe(0xffffff);
  }
});
