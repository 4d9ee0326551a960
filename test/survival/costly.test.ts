import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { attach, commitFrame, createBuffer, until, untilEqual, useDesktop } from '#test/harness/index';
import { fuzzSeeds } from './seeds';

// Legal requests that come near several limits at once.

const desktop = useDesktop({ windowManager: 'openbox' });
const noMemory = 2;
const side = 600;
const repeat = (count: number, action) => Array.from({ length: count }, (_, index) => action(index));
const readProc = (name) => readFileSync(`/proc/${desktop.daemon.program.pid}/${name}`, 'latin1');
const peakMebibytes = () => Number(/VmHWM:\s+(\d+) kB/.exec(readProc('status'))[1]) / 1024;

function cpuSeconds() {
  const [user, kernel] = readProc('stat').split(') ').at(-1).split(' ').slice(11).map(Number);
  return (user + kernel) / 100;
}

const patterns = {
  rows: (index) => [0, 2 * index, side, 1],
  columns: (index) => [2 * index, 0, 1, side],
  tiles: (index) => [(index % 60) * 10, Math.floor(index / 60) * 10 + (index % 7), 8, 8],
  stairs: (index) => [2 * index, index, 1, 4],
};
const pattern = fc.constantFrom(...Object.values(patterns));
const boxes = (...counts) =>
  fc.tuple(pattern, fc.constantFrom(...counts)).map(([boxOf, count]) => repeat(count, boxOf));
const group = fc.record({
  places: boxes(1, 30, 300, 1300),
  input: boxes(0, 0, 3, 4000),
  opaque: boxes(0, 0, 3, 250),
  damage: boxes(1, 30),
  format: fc.constantFrom('argb8888', 'xrgb8888'),
});

function regionOf(client, rects) {
  const region = client.global('wl_compositor').create_region();
  for (const rect of rects) region.add(...rect);
  return region;
}

function addSubsurfaces({ client, surface: parent }, options) {
  const { places, input = [], opaque = [], damage = [], format = 'xrgb8888', paint = 0xffff0000 } = options;
  const buffer = createBuffer(client, { width: 64, height: 64, format, paint });
  const [inputRegion, opaqueRegion] = [input, opaque].map((rects) =>
    rects.length > 0 ? regionOf(client, rects) : null,
  );
  return places.map(([x, y, width, height], index) => {
    const surface = client.global('wl_compositor').create_surface();
    const subsurface = client.global('wl_subcompositor').get_subsurface(surface, parent);
    subsurface.set_position(x, y);
    client.global('wp_viewporter').get_viewport(surface).set_destination(width, height);
    if (inputRegion) surface.set_input_region(inputRegion);
    if (opaqueRegion) surface.set_opaque_region(opaqueRegion);
    surface.attach(buffer, 0, 0);
    if (index < 100) for (const rect of damage) surface.damage_buffer(...rect);
    surface.commit();
    return subsurface;
  });
}

/** Runs `work` while another client draws, and resolves with the most CPU time that the daemon used between two of its frames. */
async function longestPauseDuring(work) {
  const { surface, client } = await desktop.openToplevel(await desktop.connect());
  const buffer = createBuffer(client, { width: 50, height: 50 });
  let [working, longest] = [true, 0];
  const draw = async () => {
    do {
      const before = cpuSeconds();
      attach(surface, buffer);
      await commitFrame(surface);
      longest = Math.max(longest, cpuSeconds() - before);
    } while (working);
  };
  await Promise.all([draw(), work().finally(() => (working = false))]);
  return longest;
}

const openCulprit = async () => desktop.openToplevel(await desktop.connect(), { width: side, height: side });

test.each(fuzzSeeds('1-6'))('a costly scene holds nobody up (seed %i)', async (seed) => {
  const window = await openCulprit();
  const { client, surface } = window;
  client.toleratesErrors = true;
  const pause = await longestPauseDuring(async () => {
    const subsurfaces = fc.sample(group, { seed, numRuns: 3 }).flatMap((one) => addSubsurfaces(window, one));
    for (let round = 0; round < 40; round++) {
      subsurfaces[0].set_position(round, round);
      surface.commit();
      client.flush();
    }
    const drawn = await commitFrame(surface).then(
      () => true,
      () => false,
    );
    if (!drawn)
      expect(await client.protocolError()).toMatchObject({
        code: noMemory,
        message: expect.stringMatching(/more than \d+ \w+/),
      });
  });
  expect(pause).toBeLessThan(process.env.SANITIZE ? Infinity : 2);
  expect(peakMebibytes()).toBeLessThan(process.env.SANITIZE ? Infinity : 512);
});

test('a scene too intricate to work out exactly has the right pixels, and its last layout is not lost', async () => {
  const window = await openCulprit();
  const places = repeat(1200, patterns.tiles);
  addSubsurfaces(window, { places });
  const [top] = addSubsurfaces(window, { places: [[0, 0, 4, 4]], paint: 0xff00ff00 });
  window.draw(0xff0000ff);
  for (let x = 0; x <= 30; x++) {
    top.set_position(x, 2);
    window.surface.commit();
    window.client.flush();
  }
  const points = [
    [31, 4],
    [35, 8],
    [1, 1],
    [8, 1],
    [591, 195],
    [599, 195],
  ];
  await untilEqual(
    () => Promise.all(points.map(([x, y]) => desktop.x.screenPixel(window.id, x, y))),
    [0x00ff00, 0xff0000, 0xff0000, 0x0000ff, 0xff0000, 0x0000ff],
  );
});

/** Translucent, and each over the whole window. */
function addGreenCoats(window, count: number) {
  const places = repeat(count, () => [0, 0, side, side]);
  addSubsurfaces(window, { places, format: 'argb8888', paint: 0x80008000 });
}

test('a frame that is blended in slices is whole by the time of its callback', async () => {
  const window = await openCulprit();
  addGreenCoats(window, 300);
  await commitFrame(window.surface);
  const { pixel } = await desktop.x.image(window.id);
  expect(new Set(repeat(side, (y) => pixel(y, y) & 0xffffff))).toEqual(new Set([0x00ff00]));
});

test('a window that closes in the middle of such a frame gets its buffers back', async () => {
  const window = await openCulprit();
  addGreenCoats(window, 2500);
  const buffer = attach(window.surface, { width: side, height: side });
  window.surface.commit();
  await until(async () => ((await desktop.x.screenPixel(window.id, 0, 0)) & 0xff00) >= 0xfe00);
  window.toplevel.destroy();
  await buffer.next('release');
  expect(buffer.all('release')).toHaveLength(1);
});
