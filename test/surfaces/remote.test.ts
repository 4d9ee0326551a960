// What goes through the socket when X can't read clients' memory, as over `ssh -X`.
import { attach, commitFrame, openTestSurface, startDesktop, until, untilEqual } from '#test/harness/index';
import { startTcpXProxy, startXProxy } from '#test/lab/x-proxy';

const [width, height] = [500, 400];
const noise = (x, y) => Math.imul(Math.imul(x + 7, 0x85ebca6b) ^ (y * 977), 0x9e3779b1) >>> 8;
const opaque = (paint) => (x, y) => (0xff000000 | paint(x, y)) >>> 0;

async function startRemote() {
  const desktop = await startDesktop({ windowManager: 'none', daemon: false });
  let sent = 0;
  let held = null;
  const DISPLAY = await startXProxy(
    desktop.display,
    [],
    (bytes) => (sent += bytes.length),
    (deliver) => (held ? held.push(deliver) : deliver()),
  );
  await desktop.startDaemon({ env: { DISPLAY } });
  const wrongPixels = async (window, paint) => {
    const image = await desktop.x.image(window);
    let wrong = 0;
    for (let y = 0; y < image.height; y++)
      for (let x = 0; x < image.width; x++) if ((image.pixel(x, y) ^ paint(x, y)) & 0xffffff) wrong++;
    return wrong;
  };
  return {
    desktop,
    client: await desktop.connect(),
    wrongPixels,
    sent: () => sent,
    /** The bytes that it takes until the window shows `paint`. */
    async costOf(window, paint, change) {
      const before = sent;
      await change();
      await untilEqual(() => wrongPixels(window, paint), 0);
      return sent - before;
    },
    /** X still carries out what it gets, but the daemon hears nothing, as if the link were very slow. */
    holdAnswers: () => (held = []),
    releaseAnswers() {
      for (const deliver of held) deliver();
      held = null;
    },
  };
}

test.each(['xrgb8888', 'argb8888'])(
  'a %s window that damages everything sends only what changed',
  async (format) => {
    const { desktop, client, costOf, wrongPixels } = await startRemote();
    const window = await desktop.openToplevel(client, { width, height });
    const { id, surface } = window;
    await until(() => window.states.includes('activated'), 'the last configure');
    window.followsConfigures = false;
    const show = (paint, size = { width, height }) =>
      costOf(id, paint, () => {
        attach(surface, { ...size, format, paint: opaque(paint) });
        return commitFrame(surface);
      });
    await show(noise);
    expect(await show((x, y) => (x >> 3 === 9 && y >> 4 === 9 ? noise(y, x) : noise(x, y)))).toBeLessThan(
      2000,
    );
    expect(await show(noise)).toBeLessThan(2000);
    expect(await show((x, y) => noise(x, y + 10))).toBeLessThan(width * 10 * 4 + 2000);
    const scrolled = (x, y) => noise(x - 10, y + 10);
    expect(await show(scrolled)).toBeLessThan(height * 10 * 4 + 3000);
    expect(await show(scrolled, { width, height: height + 10 })).toBeLessThan(width * 10 * 4 + 4000);
    expect(await desktop.x.geometry(id)).toMatchObject({ width, height: height + 10 });
    expect(await show(() => 0x336699)).toBeLessThan(4000);
    expect(await wrongPixels(id, () => 0x336699)).toBe(0);
  },
);

test('so does a subsurface, with 16 bits a pixel and an odd width', async () => {
  const { client, costOf } = await startRemote();
  const { id, surface } = await openTestSurface(client, { width: 301, height, paint: 0xff000000 });
  const child = client.global('wl_compositor').create_surface();
  client.global('wl_subcompositor').get_subsurface(child, surface);
  const primaries = [
    [0xf800, 0xff0000],
    [0x07e0, 0x00ff00],
    [0x001f, 0x0000ff],
  ];
  const scrollTo = (top) => {
    const colourAt = (x, y) => primaries[noise(x, y + top) % 3];
    return costOf(
      id,
      (x, y) => colourAt(x, y)[1],
      () => {
        attach(child, { width: 301, height, format: 'rgb565', paint: (x, y) => colourAt(x, y)[0] });
        child.commit();
        return commitFrame(surface);
      },
    );
  };
  await scrollTo(0);
  expect(await scrollTo(10)).toBeLessThan(301 * 10 * 2 + 2000);
});

test('while video waits for the link, another window is drawn, and the video skips to its newest frame', async () => {
  const { desktop, client, sent, wrongPixels, holdAnswers, releaseAnswers } = await startRemote();
  const size = { width: 800, height: 600 };
  const frameBytes = size.width * size.height * 4;
  const video = await openTestSurface(client, { ...size, paint: 0xff000000 });
  const terminal = await openTestSurface(client, { width: 50, height: 50, paint: 0xff000000 });
  await Promise.all([commitFrame(video.surface), commitFrame(terminal.surface)]);
  const film = (frame) => (x, y) => noise(x + frame * 1000, y);

  holdAnswers();
  const before = sent();
  for (let frame = 1; frame <= 5; frame++) {
    attach(video.surface, { ...size, paint: opaque(film(frame)) });
    video.surface.commit();
    await client.roundtrip();
  }
  await until(() => sent() > before + 10_000, 'the video to begin');
  const echo = attach(terminal.surface, { width: 50, height: 50, paint: 0xffffffff });
  terminal.surface.commit();
  await echo.next('release');
  await untilEqual(() => desktop.x.pixel(terminal.id, 5, 5), 0xffffffff);
  expect(sent() - before).toBeLessThan(frameBytes / 4);
  expect(await wrongPixels(video.id, () => 0)).toBe(0);

  releaseAnswers();
  await untilEqual(() => wrongPixels(video.id, film(5)), 0);
  expect(sent() - before).toBeLessThan(frameBytes * 2.1);
});

describe('while its pixels wait for the link, a window may', () => {
  async function startUpload() {
    const remote = await startRemote();
    const { client, sent } = remote;
    const window = await openTestSurface(client, { width, height, paint: 0xff000000 });
    const child = client.global('wl_compositor').create_surface();
    const subsurface = client.global('wl_subcompositor').get_subsurface(child, window.surface);
    await commitFrame(window.surface);
    remote.holdAnswers();
    const before = sent();
    attach(child, { width, height, paint: opaque((x, y) => noise(y, x)) });
    child.commit();
    window.surface.commit();
    await until(() => sent() > before + 10_000, 'the upload to begin');
    return { ...remote, ...window, child, subsurface };
  }

  test('lose a subsurface and change its size', async () => {
    const { desktop, client, id, surface, child, subsurface, wrongPixels, releaseAnswers } =
      await startUpload();
    subsurface.destroy();
    child.destroy();
    const buffer = attach(surface, { width: 600, height: 300, paint: opaque(noise) });
    surface.commit();
    await client.roundtrip();
    releaseAnswers();
    await untilEqual(async () => (await desktop.x.geometry(id)).width, 600);
    await untilEqual(() => wrongPixels(id, noise), 0);
    await buffer.next('release');
  });

  test('close', async () => {
    const { desktop, client, id, surface, testSurface, releaseAnswers } = await startUpload();
    testSurface.destroy();
    surface.destroy();
    await client.roundtrip();
    releaseAnswers();
    await until(async () => !(await desktop.x.isViewable(id)), 'the window to close');
  });
});

test('over TCP, where connections are made ahead, xkill still ends one client and no other', async () => {
  const desktop = await startDesktop({ windowManager: 'none', daemon: false });
  await desktop.startDaemon({ env: { DISPLAY: await startTcpXProxy(desktop.display) } });
  const open = async () => desktop.openToplevel(await desktop.connect());
  const [first, victim, last] = [await open(), await open(), await open()];
  await desktop.x.call('KillClient', victim.id);
  expect((await victim.client.protocolError()).message).toMatch(/killed/);
  await first.client.roundtrip();
  expect(await desktop.x.isViewable(first.id)).toBe(true);
  last.draw(0xff00ff00);
  await untilEqual(() => desktop.x.screenPixel(last.id, 5, 5), 0x00ff00);
});
