import { createBuffer, until, untilEqual, useDesktop } from '#test/harness/index';
import { untilState } from '#test/windows/support';
import { handleTitled, statesOf } from './task-bar';

const [maximized, minimized, activated] = [0, 1, 2];

describe.each(['openbox', 'i3', 'xfwm4', 'kwin'])('under %s', (windowManager) => {
  const desktop = useDesktop({ windowManager });

  test("a task bar lists X's windows and ours, and focuses and closes them", async () => {
    const { x } = desktop;
    const xterm = desktop.runX(['xterm', '-T', 'an xterm']);
    const xtermId = await x.waitForWindow({ title: 'an xterm' });
    const client = await desktop.connect();
    const output = client.global('wl_output');
    const manager = client.global('zwlr_foreign_toplevel_manager_v1');
    const theirs = await handleTitled(manager, 'an xterm');
    expect(theirs.last('app_id').app_id).toBe('XTerm');
    expect(theirs.all('output_enter')).toEqual([{ output }]);

    const window = await desktop.openToplevel(client);
    window.toplevel.set_title('é€日');
    const ours = await handleTitled(manager, 'é€日');
    await untilEqual(() => statesOf(ours), [activated]);
    theirs.activate(client.global('wl_seat'));
    await untilEqual(() => x.focusedWindow(), xtermId);
    await untilEqual(() => [ours, theirs].map(statesOf), [[], [activated]]);
    ours.set_fullscreen(null);
    await untilState(window, 'fullscreen');
    theirs.close();
    await theirs.next('closed');
    await xterm.exited();
  });
});

describe('under openbox', () => {
  const desktop = useDesktop({ windowManager: 'openbox' });

  test('the desktop actor starts with its first client, whose first round trip brings every window', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client);
    await until(async () =>
      (await desktop.x.numbers(desktop.x.root, '_NET_CLIENT_LIST')).includes(window.id),
    );
    expect(await desktop.daemon.census()).not.toHaveProperty(['desktop.clients']);
    const lists = [client.bind('ext_foreign_toplevel_list_v1'), client.bind('ext_foreign_toplevel_list_v1')];
    await client.roundtrip();
    const [first, second] = lists.map((list) => list.last('toplevel').toplevel);
    expect(first.last('identifier')).toEqual(second.last('identifier'));
    lists[0].stop();
    await lists[0].next('finished');
    window.toplevel.destroy();
    await first.next('closed');
  });

  test('one round trip brings what the window manager made of a request', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client, { title: 'task' });
    const handle = await handleTitled(client.global('zwlr_foreign_toplevel_manager_v1'), 'task');
    const after = async (request) => (request(), await client.roundtrip(), statesOf(handle));
    await untilEqual(() => statesOf(handle), [activated]);
    // The daemon waits only so long, which a busy machine may use up.
    await until(async () => {
      const states = [
        await after(() => window.toplevel.set_minimized()),
        await after(() => handle.activate(client.global('wl_seat'))),
      ];
      return String(states) === String([[minimized], [activated]]);
    });
    await untilEqual(() => after(() => handle.set_minimized()), [minimized]);
    handle.set_maximized();
    await untilEqual(() => statesOf(handle), [maximized, activated]);
  });

  test("a task bar's id is its own again after it has stopped, as when waybar reloads", async () => {
    const client = await desktop.connect();
    const first = client.bind('zwlr_foreign_toplevel_manager_v1');
    await client.roundtrip();
    first.stop();
    await first.next('finished');
    await client.until(() => client.display.all('delete_id').some(({ id }) => id === first.id));
    const ids = [0, 1, 2].map(() => client.bind('wl_shm').id);
    await client.roundtrip();
    expect(ids).toContain(first.id);
  });

  test('the first capture of a minimized window is answered', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client, { title: 'hidden' });
    const handle = await handleTitled(client.global('ext_foreign_toplevel_list_v1'), 'hidden');
    window.toplevel.set_minimized();
    await until(async () => !(await desktop.x.isViewable(window.id)));
    const source = client
      .global('ext_foreign_toplevel_image_capture_source_manager_v1')
      .create_source(handle);
    const session = client.global('ext_image_copy_capture_manager_v1').create_session(source, 0);
    await session.next('done');
    const frame = session.create_frame();
    frame.attach_buffer(createBuffer(client, { ...session.last('buffer_size'), format: 'xrgb8888' }));
    frame.capture();
    expect(await frame.next('failed')).toEqual({ reason: frame.enums.failure_reason.unknown });
    expect(session.all('stopped')).toEqual([]);
  });

  test('a round trip ends although the window manager hangs', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client);
    // Until the daemon has heard that the window is managed, it grants a wish without asking.
    await untilState(window, 'activated');
    await desktop.windowManager.freeze();
    try {
      window.toplevel.set_maximized();
      await client.roundtrip();
      expect(window.states).not.toContain('maximized');
    } finally {
      desktop.windowManager.signal('SIGCONT');
    }
    await untilState(window, 'maximized');
  });

  test('a window is maximized, minimized to its place in the bar, and brought back', async () => {
    const client = await desktop.connect();
    const [bar, window] = [await desktop.openToplevel(client), await desktop.openToplevel(client)];
    window.toplevel.set_title('task');
    const handle = await handleTitled(client.global('zwlr_foreign_toplevel_manager_v1'), 'task');
    handle.set_rectangle(bar.surface, 10, 20, 30, 40);
    const corner = await desktop.x.geometry(bar.id);
    await untilEqual(
      () => desktop.x.numbers(window.id, '_NET_WM_ICON_GEOMETRY'),
      [corner.x + 10, corner.y + 20, 30, 40],
    );
    handle.set_maximized();
    handle.set_minimized();
    await untilEqual(() => statesOf(handle), [maximized, minimized]);
    handle.unset_minimized();
    await untilEqual(() => statesOf(handle), [maximized, activated]);
    handle.set_rectangle(bar.surface, 0, 0, -1, 1);
    expect(await client.protocolError()).toMatchObject({
      interface: 'zwlr_foreign_toplevel_handle_v1',
      code: 0,
    });
  });

  test("a pager follows and switches the window manager's workspaces", async () => {
    const { x } = desktop;
    await x.tellWindowManager(x.root, '_NET_NUMBER_OF_DESKTOPS', [3]);
    await x.setProperty(x.root, '_NET_DESKTOP_NAMES', 'UTF8_STRING', 'one\0två\0three\0');
    const manager = (await desktop.connect()).global('ext_workspace_manager_v1');
    const workspaces = () =>
      manager
        .all('workspace')
        .map(({ workspace }) => workspace)
        .filter((one) => !one.last('removed'));
    const shown = () => workspaces().map((one) => `${one.last('name')?.name} ${one.last('state')?.state}`);
    await untilEqual(shown, ['one 1', 'två 0', 'three 0']);
    workspaces()[1].activate();
    manager.commit();
    await untilEqual(() => x.numbers(x.root, '_NET_CURRENT_DESKTOP'), [1]);
    await x.tellWindowManager(x.root, '_NET_NUMBER_OF_DESKTOPS', [2]);
    await untilEqual(shown, ['one 0', 'två 1']);
  });
});
