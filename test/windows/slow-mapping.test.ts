import { commitFrame, onCleanUp, Toplevel, useDesktop } from '#test/harness/index';

const desktop = useDesktop({ windowManager: 'i3' });

test('a window that is tiled late gets its overdue frame callback before its new size', async () => {
  await desktop.windowManager.freeze();
  onCleanUp(() => desktop.windowManager.signal('SIGCONT'));
  const client = await desktop.connect();
  const { surface, toplevel, xdgSurface } = new Toplevel(client);
  await xdgSurface.next('configure');
  // The slow timer answers this one, so the window has been out of sight for long.
  await commitFrame(surface);

  const callback = surface.frame();
  surface.commit();
  await client.roundtrip();
  let callbacksBeforeSize;
  toplevel.on('configure', ({ width }) => width > 0 && (callbacksBeforeSize ??= callback.all('done').length));
  desktop.windowManager.signal('SIGCONT');
  await toplevel.next('configure', ({ width }) => width > 0);
  expect(callbacksBeforeSize).toBe(1);
});
