import { useDesktop } from '#test/harness/index';

const desktop = useDesktop({ daemon: { env: { GLOBAL_SCALE: '2' } } });

test.each([
  ['it has no other way to learn the scale', [], [{ factor: 2 }]],
  ['it can learn it from the outputs, as alacritty 0.11 does', ['wl_output'], []],
  [
    'it binds a protocol that is as new as the event',
    ['wl_output', 'wp_cursor_shape_manager_v1'],
    [{ factor: 2 }],
  ],
])('preferred_buffer_scale goes to a client or not: %s', async (_, globals, expected) => {
  const client = await desktop.connect();
  const surface = client.global('wl_compositor').create_surface();
  for (const name of globals) client.bind(name);
  await client.roundtrip();
  expect(surface.all('preferred_buffer_scale')).toEqual(expected);
});

test('a program whose libwayland is older than the event, and that binds any version, runs', async () => {
  const program = desktop.runWayland(['weston-simple-damage']);
  await desktop.x.waitForWindow({ title: 'simple-damage' });
  expect(program.running).toBe(true);
});
