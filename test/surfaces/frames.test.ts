import {
  attach,
  commitFrame,
  createBuffer,
  onCleanUp,
  openTestSurface,
  startDesktop,
  untilEqual,
  useDesktop,
} from '#test/harness/index';
import { setMode } from '#test/gpu/support';
import { startXProxy } from '#test/lab/x-proxy';

const monotonicNanoseconds = () => Number(process.hrtime.bigint());
const timeOf = ({ tv_sec_hi, tv_sec_lo, tv_nsec }) => (tv_sec_hi * 2 ** 32 + tv_sec_lo) * 1e9 + tv_nsec;
const debugRenderer = { env: { DEBUG: '12to11:renderer' } };

/** Draws a frame, and resolves with its presentation feedback. */
function present(surface, paint: number, width = 200, height = 150) {
  attach(surface, { width, height, paint });
  const feedback = surface.client.global('wp_presentation').feedback(surface);
  surface.commit();
  return feedback.next('presented');
}

/** The clocks that the daemon has used, in order. */
const sourcesOf = (daemon) => [...daemon.stderr.matchAll(/is paced by: (\w+)/g)].map((match) => match[1]);

async function animateUntil(window, condition) {
  window.followsConfigures = false;
  await window.client.until(async () => {
    attach(window.surface, {
      width: window.width,
      height: window.height,
      paint: 0xff000000 + (window.client.log.length % 256),
    });
    await commitFrame(window.surface);
    return condition();
  });
}

describe.each([
  ['present', []],
  ['timer', ['Present']],
])('paced by %s', (source, hidden) => {
  const desktop = useDesktop({ daemon: false });
  beforeEach(async () => {
    const DISPLAY = await startXProxy(desktop.display, hidden);
    await desktop.startDaemon({ env: { ...debugRenderer.env, DISPLAY } });
  });

  test.each([
    ['empty commits', () => {}],
    ['new buffers', (surface) => attach(surface, { width: 20, height: 20 })],
  ])('a client that spins on %s gets at most one callback for each refresh', async (_, draw) => {
    const { surface } = await openTestSurface(await desktop.connect(), { width: 20, height: 20 });
    const times = [];
    for (let frame = 0; frame < 21; frame++) {
      draw(surface);
      times.push(await commitFrame(surface));
    }
    // A lower bound holds however slow the machine is. Only the first callback may be late for its refresh.
    expect(times.at(-1) - times[0]).toBeGreaterThan(18 * 16.6);
    expect(sourcesOf(desktop.daemon)).toContain(source);
  });

  test('feedback has a time between the commit and its answer, the refresh, the output, and no false flags', async () => {
    const client = await desktop.connect();
    const output = client.global('wl_output');
    const { surface } = await desktop.openToplevel(client);
    await commitFrame(surface);
    const before = monotonicNanoseconds();
    const presented = await present(surface, 0xff123456);
    expect(client.global('wp_presentation').last('clock_id')).toEqual({ clk_id: 1 });
    expect(timeOf(presented)).toBeGreaterThan(before);
    expect(timeOf(presented)).toBeLessThan(monotonicNanoseconds());
    expect(presented).toMatchObject({ refresh: 16666667, flags: 0 });
    expect(client.log.findLast(({ name }) => name === 'sync_output').args).toEqual({ output });
  });
});

test('the clock follows a window to a monitor with another rate, whatever Present says', async () => {
  const desktop = await startDesktop({ server: 'xorg' });
  await setMode(desktop, 'DUMMY1', 1000, 800, 25, '--right-of', 'DUMMY0');
  const window = await desktop.openToplevel(await desktop.connect());
  window.followsConfigures = false;
  const refreshOf = async () => (await present(window.surface, 0xff000000)).refresh;
  await desktop.x.move(window.id, 1500, 100);
  await untilEqual(refreshOf, 40e6);
  const times = [];
  while (times.length < 11) times.push(await commitFrame(window.surface));
  expect(times.at(-1) - times[0]).toBeGreaterThan(8 * 40);
  await desktop.x.move(window.id, 100, 100);
  await untilEqual(async () => Math.round(1e9 / (await refreshOf())), 60);
});

describe('commits', () => {
  const desktop = useDesktop({ daemon: debugRenderer });

  /** Commits five frames in one go, and resolves with the event that ends each one's feedback. */
  async function burst(client, surface, prepare = () => {}) {
    const frames = [1, 2, 3, 4, 5].map((shade) => {
      const buffer = attach(surface, { width: 20, height: 20, paint: 0xff000000 + shade });
      const feedback = client.global('wp_presentation').feedback(surface);
      return { buffer, feedback, prepared: prepare(), committed: surface.commit() };
    });
    for (const { buffer } of frames) await buffer.next('release');
    await client.until(() =>
      frames.every(
        ({ feedback }) => feedback.destroyed || feedback.events.some(({ name }) => name !== 'sync_output'),
      ),
    );
    return frames.map(({ feedback }) => feedback.events.at(-1));
  }

  test('that are replaced before they are drawn are discarded, and their buffers released', async () => {
    const { client, surface, id } = await openTestSurface(await desktop.connect(), { width: 20, height: 20 });
    const endings = (await burst(client, surface)).map(({ name }) => name);
    expect(endings).toContain('discarded');
    expect(endings.at(-1)).toBe('presented');
    expect(await desktop.x.pixel(id, 0, 0)).toBe(0xff000005);
  });

  test("leave two of four buffers free at each sync, which Mesa's software renderer counts on", async () => {
    const size = { width: 400, height: 300 };
    const { client, surface } = await openTestSurface(await desktop.connect(), size);
    const free = [1, 2, 3, 4].map(() => createBuffer(client, size));
    for (const buffer of free) buffer.on('release', () => free.push(buffer));
    for (let frame = 0; frame < 500; frame++) {
      attach(surface, free.shift());
      surface.commit();
      await client.roundtrip();
      expect(free.length).toBeGreaterThanOrEqual(2);
    }
  });

  test('with fifo barriers are each shown, a refresh apart', async () => {
    const { client, surface } = await openTestSurface(await desktop.connect(), { width: 20, height: 20 });
    const fifo = client.global('wp_fifo_manager_v1').get_fifo(surface);
    const endings = await burst(client, surface, () => [fifo.wait_barrier(), fifo.set_barrier()]);
    expect(endings.map(({ name }) => name)).toEqual(Array(5).fill('presented'));
    expect(new Set(endings.map(({ args }) => args.seq_lo)).size).toBe(5);
  });

  test("with fifo barriers go by a subsurface's mode at the commit, not at the request", async () => {
    const { client, surface } = await openTestSurface(await desktop.connect(), { width: 20, height: 20 });
    const child = client.global('wl_compositor').create_surface();
    const subsurface = client.global('wl_subcompositor').get_subsurface(child, surface);
    attach(child, { width: 20, height: 20 });
    child.commit();
    await commitFrame(surface);
    const fifo = client.global('wp_fifo_manager_v1').get_fifo(child);
    const endings = await burst(client, child, () => {
      subsurface.set_sync();
      fifo.wait_barrier();
      fifo.set_barrier();
      subsurface.set_desync();
    });
    expect(endings.map(({ name }) => name)).toEqual(Array(5).fill('presented'));
  });

  test('with fifo barriers do not block a surface that is not shown', async () => {
    const client = await desktop.connect();
    const surface = client.global('wl_compositor').create_surface();
    const fifo = client.global('wp_fifo_manager_v1').get_fifo(surface);
    const buffers = [1, 2, 3].map(
      () =>
        [
          attach(surface, { width: 5, height: 5 }),
          fifo.set_barrier(),
          fifo.wait_barrier(),
          surface.commit(),
        ][0],
    );
    await expect(buffers[1].next('release')).resolves.toEqual({});
  });

  test('of an iconified window wait for its slow clock, unless they may tear', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client);
    window.toplevel.set_minimized();
    await client.until(() => window.states.includes('suspended'));
    window.followsConfigures = false;
    const paint = () => {
      const buffer = attach(window.surface, createBuffer(client, { width: 200, height: 150 }));
      const callback = window.surface.frame();
      window.surface.commit();
      return { callback, released: buffer.next('release') };
    };
    const releasesAndTicks = async () => {
      await commitFrame(window.surface);
      const first = paint();
      await first.released;
      await paint().released;
      return first.callback.events.length;
    };
    // A buffer is released when it is drawn, so this shows whether the second waited for the first one's refresh.
    expect(await releasesAndTicks()).toBe(1);
    client
      .global('wp_tearing_control_manager_v1')
      .get_tearing_control(window.surface)
      .set_presentation_hint(1);
    expect(await releasesAndTicks()).toBe(0);
    expect(sourcesOf(desktop.daemon).at(-1)).toBe('hidden');
  });
});

describe('under mutter', () => {
  const desktop = useDesktop({ windowManager: 'mutter', daemon: debugRenderer });
  const lastSource = () => sourcesOf(desktop.daemon).at(-1);

  test('frames follow _NET_WM_FRAME_DRAWN, go on while it is silent or gone, and follow it again', async () => {
    const window = await desktop.openToplevel(await desktop.connect());
    expect(await desktop.x.numbers(window.id, '_NET_WM_SYNC_REQUEST_COUNTER')).toHaveLength(2);
    await animateUntil(window, () => lastSource() === 'compositor');
    const before = monotonicNanoseconds();
    // The server's clock has whole milliseconds.
    expect(timeOf(await present(window.surface, 0xff445566))).toBeGreaterThan(before - 2e6);
    await untilEqual(() => desktop.x.screenPixel(window.id, 50, 50), 0x445566);

    await desktop.windowManager.freeze();
    await animateUntil(window, () => lastSource() === 'present').finally(() =>
      desktop.windowManager.signal('SIGCONT'),
    );
    await animateUntil(window, () => lastSource() === 'compositor');
    await desktop.setWindowManager('none');
    await animateUntil(window, () => lastSource() === 'present');
    await desktop.setWindowManager('mutter');
    await animateUntil(window, () => lastSource() === 'compositor');
  });

  test('a frame that it may have missed, being busy with the one before, is drawn again', async () => {
    const { x, windowManager } = desktop;
    const window = await desktop.openToplevel(await desktop.connect());
    await animateUntil(window, () => lastSource() === 'compositor');
    await windowManager.freeze();
    onCleanUp(() => windowManager.signal('SIGCONT'));
    for (const paint of [0xff112233, 0xff445566]) await present(window.surface, paint);

    // This stands for the stale pixels in its own copy, which no test can reach.
    const context = x.client.AllocID();
    await x.call('CreateGC', context, window.id, { foreground: 0xff000000 });
    await x.call('PolyFillRectangle', window.id, context, [0, 0, 100, 100]);
    expect((await x.pixel(window.id, 50, 50)) & 0xffffff).toBe(0);
    windowManager.signal('SIGCONT');
    await untilEqual(async () => (await x.pixel(window.id, 50, 50)) & 0xffffff, 0x445566);
    await untilEqual(() => x.screenPixel(window.id, 50, 50), 0x445566);
  });

  test('DEBUG_REFRESH_PREDICTION holds each frame open until the predicted deadline, and it is still shown', async () => {
    const daemon = await desktop.startDaemon({
      env: { ...debugRenderer.env, DEBUG_REFRESH_PREDICTION: '1' },
    });
    const window = await desktop.openToplevel(await desktop.connect());
    await animateUntil(window, () => /deadline is predicted in [1-9]/.test(daemon.stderr));
    await present(window.surface, 0xff778899);
    await untilEqual(() => desktop.x.screenPixel(window.id, 50, 50), 0x778899);
  });

  test('DISABLE_FRAME_SYNCHRONIZATION leaves only the basic counter', async () => {
    const daemon = await desktop.startDaemon({
      env: { ...debugRenderer.env, DISABLE_FRAME_SYNCHRONIZATION: '1' },
    });
    const window = await desktop.openToplevel(await desktop.connect());
    await animateUntil(window, () => lastSource() === 'present');
    await present(window.surface, 0xff778899);
    expect(await desktop.x.numbers(window.id, '_NET_WM_SYNC_REQUEST_COUNTER')).toHaveLength(1);
    expect(sourcesOf(daemon)).not.toContain('compositor');
  });
});

test.each([
  ['basic', 0, 1234],
  ['extended', 1, 1236],
])(
  'a %s sync request is answered only when the client has drawn the new size',
  async (_, extended, answer) => {
    const desktop = await startDesktop({ windowManager: 'none', daemon: { env: { SYNCHRONIZE: '1' } } });
    const { x } = desktop;
    const window = await desktop.openToplevel(await desktop.connect());
    await window.client.until(() => window.states.includes('activated'));
    const counter = (await x.numbers(window.id, '_NET_WM_SYNC_REQUEST_COUNTER'))[extended];
    const sync = await x.extension('sync');
    const value = async () => Number(await x.callOn(sync, 'QueryCounter', counter));
    window.followsConfigures = false;
    await x.call('GrabServer');
    await x.sendMessage(window.id, 'WM_PROTOCOLS', ['_NET_WM_SYNC_REQUEST', 0, 1234, 0, extended]);
    await x.call('ConfigureWindow', window.id, { width: 300, height: 220 });
    await x.call('UngrabServer');
    await window.toplevel.next('configure', ({ width }) => width === 300);
    await commitFrame(window.surface);
    expect(await value()).toBe(0);
    window.xdgSurface.ack_configure(window.xdgSurface.last('configure').serial);
    Object.assign(window, { width: 300, height: 220 }).draw(0xff00aa00);
    await untilEqual(value, answer);
    expect(await x.pixel(window.id, 299, 219)).toBe(0x00aa00);
  },
);
