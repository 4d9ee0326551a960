// A client that connects the moment that the socket is there.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { executable, temporaryDirectory, until, useDesktop, WaylandClient } from '#test/harness/index';

const desktop = useDesktop({ daemon: false });
const [, oneCore] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));

async function connectAtOnce() {
  const env = { XDG_RUNTIME_DIR: temporaryDirectory() };
  const daemon = desktop.runX(['taskset', '--cpu-list', oneCore, executable, '-printsocket'], { env });
  const path = join(env.XDG_RUNTIME_DIR, 'wayland-1');
  await until(() => existsSync(path));
  return { daemon, env, path, client: await until(() => WaylandClient.connect(path)) };
}

const namesOf = ({ globals }: WaylandClient) =>
  globals.map((one) => `${one.interface} ${one.version}`).sort();

test('it sees the same globals as a later one', async () => {
  const { daemon, path, client } = await connectAtOnce();
  const seenFirst = namesOf(client);
  await daemon.printed(/wayland-1/);
  expect(seenFirst).toEqual(namesOf(await WaylandClient.connect(path)));
});

test.each([[[]], [['wl_data_device_manager']]])(
  'one round trip brings the capabilities of its seat, when it also binds %j',
  async (others) => {
    const { client } = await connectAtOnce();
    const seat = client.global('wl_seat');
    for (const name of others) client.global(name);
    await client.roundtrip();
    expect(seat.all('capabilities')).toEqual([{ capabilities: 3 }]);
  },
);

test('-list finds the daemon as soon as that serves it', async () => {
  const { env } = await connectAtOnce();
  expect(String(await desktop.runX([executable, '-list'], { env }).output())).toContain('wayland-1');
});
