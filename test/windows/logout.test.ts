import { Daemon } from '#test/harness/daemon';
import { until, untilEqual, useDesktop } from '#test/harness/index';
import { SessionManager } from '#test/lab/session-manager';

const desktop = useDesktop({ daemon: false });
const registered = (manager: SessionManager) => until(() => manager.properties.RestartStyleHint);

async function logIn(manager = new SessionManager()) {
  await desktop.startDaemon({ env: { SESSION_MANAGER: manager.address } });
  const window = await desktop.openToplevel(await desktop.connect());
  await until(() => manager.socket);
  return { manager, window };
}

async function logOut(manager: SessionManager) {
  await registered(manager);
  manager.saveYourself();
  await untilEqual(() => manager.heard, ['InteractRequest']);
  manager.heard.length = 0;
  manager.say('Interact');
}

async function askedAtLogout() {
  const { manager, window } = await logIn();
  await logOut(manager);
  await window.toplevel.next('close');
  const dialog = await desktop.openToplevel(window.client, {
    prepare: ({ toplevel }) => toplevel.set_parent(window.toplevel),
  });
  const pings = () => window.client.global('xdg_wm_base').all('ping').length;
  const before = pings();
  await until(() => pings() > before + 2);
  expect(manager.heard).toEqual([]);
  return { manager, window, dialog };
}

test('the session waits for a question, and goes on when the window closes', async () => {
  const { manager, window, dialog } = await askedAtLogout();
  dialog.destroy();
  window.destroy();
  await untilEqual(() => manager.heard, ['InteractDone', 'SaveYourselfDone', 'CloseConnection']);
  expect(manager.properties).toEqual({
    Program: '12to11',
    UserID: expect.any(String),
    RestartCommand: '12to11',
    CloneCommand: '12to11',
    RestartStyleHint: '\x03',
  });
});

test('a window that stays after its question cancels the logout', async () => {
  const { manager, dialog } = await askedAtLogout();
  dialog.destroy();
  await untilEqual(() => manager.heard, ['InteractDone cancel', 'SaveYourselfDone']);
});

test('no window is closed for a checkpoint, a forced logout, or one that another program cancels', async () => {
  const { manager, window } = await logIn();
  await registered(manager);
  for (const kind of [{ shutdown: false }, { interact: false }]) {
    manager.saveYourself(kind);
    await untilEqual(() => manager.heard.splice(0), ['SaveYourselfDone']);
  }
  manager.saveYourself();
  await untilEqual(() => manager.heard.splice(0), ['InteractRequest']);
  manager.say('ShutdownCancelled');
  await untilEqual(() => manager.heard.splice(0), ['SaveYourselfDone']);
  await window.client.roundtrip();
  expect(window.toplevel.all('close')).toEqual([]);
  window.destroy();
  await untilEqual(() => manager.heard, ['CloseConnection']);
});

test("a program's own variable names the session, and a daemon that ends gives its turn back", async () => {
  const manager = new SessionManager();
  const daemon = await desktop.startDaemon();
  const foot = desktop.runWayland(['foot', 'cat'], { env: { SESSION_MANAGER: manager.address } });
  await logOut(manager);
  await foot.exited();
  daemon.expectExit();
  daemon.program.child.kill();
  await daemon.program.exited();
  await untilEqual(() => manager.heard, ['InteractDone', 'SaveYourselfDone', 'CloseConnection']);
});

test('a daemon that persists takes no part', async () => {
  const [left, joined] = [new SessionManager(), new SessionManager()];
  const other = await Daemon.start(desktop.display, {
    args: ['-persist'],
    env: { SESSION_MANAGER: left.address },
  });
  await desktop.openToplevel(await other.connect());
  // One whose window came later has joined by now.
  await logIn(joined);
  await registered(joined);
  expect(left.socket).toBeNull();
});

test('a session manager that hangs and then dies costs no window', async () => {
  const { manager, window } = await logIn(new SessionManager({ hangs: true }));
  await desktop.openToplevel(window.client);
  manager.socket.destroy();
  await until(() => desktop.daemon.stderr.includes('a logout will not ask about unsaved work'));
  await desktop.openToplevel(window.client);
  expect(await desktop.x.isShown(window.id)).toBe(true);
});
