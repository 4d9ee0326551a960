import { readFileSync } from 'node:fs';
import { attach, commitFrame, createBuffer, Toplevel, untilEqual, useDesktop } from '#test/harness/index';
import { seededRandom } from './random-client';

const desktop = useDesktop();
// SOAK_CYCLES=5000 makes the long run.
const cycles = Number(process.env.SOAK_CYCLES ?? 400);
const cyclesPerTest = Math.min(cycles / 4, 250);
const samples = [];

/** What the daemon holds, here and in the X server. */
async function holdings() {
  const { pid } = desktop.daemon.program;
  const res = await desktop.x.extension('res');
  const clients = await desktop.x.callOn(res, 'QueryClients');
  const resources = await Promise.all(
    clients.map(({ resourceBase }) =>
      desktop.x.callOn(res, 'QueryClientResources', resourceBase).catch(() => []),
    ),
  );
  const filesMappedBy = (process) =>
    readFileSync(`/proc/${process}/maps`, 'utf8')
      .split('\n')
      .filter((line) => line.includes('memfd:')).length;
  return {
    exact: {
      xClients: clients.length,
      xResources: resources.flat().reduce((sum, { count }) => sum + count, 0),
      mappedPools: filesMappedBy(pid) + filesMappedBy(desktop.server.program.pid),
      ...(await desktop.daemon.census()),
    },
    mebibytes: Math.round(desktop.daemon.mebibytes),
  };
}

/** Connects, maps and paints, and hangs up after any one of those steps. */
async function cycle({ below }) {
  const client = await desktop.connect();
  client.global('wl_seat').get_keyboard();
  const window = new Toplevel(client, { width: 64, height: 64 });
  const steps = [
    () => client.flush(),
    () => window.xdgSurface.next('configure'),
    () => client.roundtrip(),
    () => commitFrame(window.surface),
  ];
  for (const step of steps.slice(0, below(2) ? 4 : 1 + below(3))) await step();
  attach(window.surface, { width: 64, height: 64 });
  window.surface.commit();
  client.flush();
  client.close();
}

test.each(Array.from({ length: Math.ceil(cycles / cyclesPerTest) }, (_, index) => index))(
  'clients come and are killed, and leave nothing behind (round %i)',
  async (round) => {
    const random = seededRandom(round);
    if (round === 0) {
      // The first window makes the few things that last, such as graphics contexts.
      const window = await desktop.openToplevel(await desktop.connect());
      window.client.close();
      await desktop.daemon.verify();
      samples.push(await holdings());
    }
    for (let done = 0; done < cyclesPerTest; done += 5)
      await Promise.all([1, 2, 3, 4, 5].map(() => cycle(random)));
    const { xResources, ...exact } = samples[0].exact;
    await untilEqual(async () => (await holdings()).exact, { ...exact, xResources: expect.any(Number) });
    samples.push(await holdings());
    // The window manager caches a few things of its own.
    expect(samples.at(-1).exact.xResources).toBeLessThan(xResources + 20);
    if (process.env.SOAK_CYCLES)
      process.stderr.write(
        `${(round + 1) * cyclesPerTest} cycles: ${samples.at(-1).mebibytes} MiB, ${samples.at(-1).exact.xResources} X resources\n`,
      );
  },
);

test('memory is flat over the second half of those rounds', () => {
  const [middle, last] = [samples[samples.length >> 1], samples.at(-1)];
  // The heaps grow in steps until the collectors have found their sizes, which takes a thousand cycles.
  expect(last.mebibytes - middle.mebibytes).toBeLessThan(cycles < 2000 ? 20 : 8);
});

test('a client that stays connected costs nothing for what it has destroyed', async () => {
  const client = await desktop.connect();
  const seat = client.global('wl_seat');
  const buffer = createBuffer(client, { width: 64, height: 64, paint: 0xff336699 });
  async function makeAndDestroy() {
    const devices = [
      seat.get_keyboard(),
      seat.get_pointer(),
      client.global('wl_data_device_manager').get_data_device(seat),
    ];
    const source = client.global('wl_data_device_manager').create_data_source();
    const own = createBuffer(client, { width: 64, height: 64 });
    const window = new Toplevel(client);
    window.draw = () => [attach(window.surface, own), window.surface.commit()];
    await window.shown(desktop.x);
    const child = client.global('wl_compositor').create_surface();
    const subsurface = client.global('wl_subcompositor').get_subsurface(child, window.surface);
    attach(child, buffer);
    child.commit();
    await commitFrame(window.surface);
    window.followsConfigures = false;
    for (const surface of [window.surface, child]) surface.frame();
    for (const object of [subsurface, child, window, own, own.pool, source]) object.destroy();
    for (const device of devices) device.release();
    await client.roundtrip();
  }
  await makeAndDestroy();
  const first = await desktop.daemon.census();
  for (let round = 0; round < 20; round++) await makeAndDestroy();
  const grown = async () =>
    Object.entries(await desktop.daemon.census()).filter(([name, count]) => count > first[name]);
  await untilEqual(grown, []);
});

test('a hundred clients have a window each, and all are drawn', async () => {
  // openbox takes most of a minute to place so many.
  await desktop.setWindowManager('icewm');
  const clients = await Promise.all(Array.from({ length: 100 }, () => desktop.connect()));
  const windows = clients.map(
    (client, index) => new Toplevel(client, { width: 40, height: 30, paint: 0xff000000 + index }),
  );
  await Promise.all(
    windows.map(({ xdgSurface, surface }) => xdgSurface.next('configure').then(() => commitFrame(surface))),
  );
  await untilEqual(async () => (await desktop.x.numbers(desktop.x.root, '_NET_CLIENT_LIST')).length, 100);
  for (const index of [0, 63, 64, 99]) {
    const { id } = await windows[index].shown(desktop.x);
    await desktop.x.focus(id);
    await untilEqual(() => desktop.x.screenPixel(id, 5, 5), index);
  }
});
