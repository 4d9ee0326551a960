// The checks that every other test relies on must be able to fail.
import { Daemon, startDesktop, until, WaylandClient, wire } from '#test/harness/index';

test('the census counts what a client holds', async () => {
  const { daemon } = await startDesktop({ windowManager: 'none' });
  const before = await daemon.census();
  const client = await daemon.connect();
  client.global('wl_compositor').create_surface();
  await client.roundtrip();
  const after = await daemon.census();
  expect(after['surface.objects']).toBe(before['surface.objects'] + 2);
  expect(after['process.descriptors']).toBeGreaterThan(before['process.descriptors']);
  await expect(daemon.verify(200)).rejects.toThrow(/Leaked: .*surface.objects was 0 and is 2/);
});

test("a daemon's death and its complaints are noticed", async () => {
  const { daemon, display } = await startDesktop({ windowManager: 'none' });
  daemon.program.stderr += '12to11: X error in renderer: made up\n';
  await expect(daemon.verify()).rejects.toThrow('made up');
  const second = await Daemon.start(display);
  await second.program.stop('SIGKILL');
  await expect(second.verify()).rejects.toThrow('the daemon ended with SIGKILL');
});

test('a client reuses ids, and a wait ends at a protocol error', async () => {
  const { daemon } = await startDesktop({ windowManager: 'none' });
  const client = new WaylandClient(daemon.socketPath);
  const first = client.display.sync();
  await client.display.next('delete_id');
  expect(client.display.sync().id).toBe(first.id);
  client.write(wire.message(1, 99));
  await expect(client.roundtrip()).rejects.toThrow('protocol error 1 on wl_display#1');
  expect(await client.protocolError()).toMatchObject({ interface: 'wl_display', code: 1 });
});

test('a wait that runs out says what it last saw', async () => {
  await expect(until(() => 0, 'a miracle', 10)).rejects.toThrow(
    'waiting for a miracle\nIts last value was 0',
  );
});
