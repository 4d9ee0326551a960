import { memoryFile, startDesktop, until, useDesktop, WaylandClient } from '#test/harness/index';
import { isPrivileged, makeContext } from './sandbox';

describe('a security context', () => {
  const desktop = useDesktop();

  test('serves all but the privileged globals, outlives its maker, and ends with its pipe', async () => {
    const engine = await desktop.connect();
    const { path, context, closeAll } = makeContext(engine);
    context.set_sandbox_engine('org.flatpak');
    context.set_app_id('org.example.App');
    context.commit();
    await engine.roundtrip();
    engine.close();

    const sandboxed = await WaylandClient.connect(path);
    expect(sandboxed.globals).toEqual(engine.globals.filter((global) => !isPrivileged(global)));
    for (const global of engine.globals.filter(isPrivileged)) {
      const guesser = await WaylandClient.connect(path);
      guesser.bind(global);
      expect(await guesser.protocolError()).toMatchObject({ interface: 'wl_registry', code: 0 });
    }
    closeAll();
    await until(async () => (await desktop.daemon.census())['protocol-gateway.sandboxes'] === 0);
    await desktop.openToplevel(sandboxed);
  });

  test.each([
    ['naming it twice', 2, (context) => [1, 2].forEach(() => context.set_app_id('a'))],
    ['naming it after its commit', 1, (context) => (context.commit(), context.set_instance_id('a'))],
    ['committing it twice', 1, (context) => [1, 2].forEach(() => context.commit())],
  ])('%s is an error', async (_, code, misuse) => {
    const client = await desktop.connect();
    const { context, closeAll } = makeContext(client);
    misuse(context);
    expect(await client.protocolError()).toMatchObject({ interface: 'wp_security_context_v1', code });
    closeAll();
  });

  test('needs a socket that listens', async () => {
    const client = await desktop.connect();
    client.global('wp_security_context_manager_v1').create_listener(memoryFile(1), memoryFile(1));
    expect(await client.protocolError()).toMatchObject({
      interface: 'wp_security_context_manager_v1',
      code: 1,
    });
  });
});

test.each(['False', 'flase'])('privilegedProtocols: %s hides them from everyone', async (value) => {
  const desktop = await startDesktop({ daemon: { args: ['-xrm', `*privilegedProtocols: ${value}`] } });
  expect((await desktop.connect()).globals.filter(isPrivileged)).toEqual([]);
});
