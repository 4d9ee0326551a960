import {
  attach,
  commitFrame,
  createBuffer,
  executable,
  onCleanUp,
  until,
  untilEqual,
  type Desktop,
} from '#test/harness/index';
import { addSubsurface, untilState } from '#test/windows/support';
import { pairOf, tranchesOf } from './dmabuf';
import { createDmabuf, implicit, watchScanout } from './drm';

const screen = { width: 1024, height: 768 };
const [vsync, hardwareClock, hardwareCompletion, zeroCopy] = [1, 2, 4, 8];
const flipFlags = vsync | hardwareClock | hardwareCompletion;
const microsecondsOf = ({ tv_sec_lo, tv_nsec }) => tv_sec_lo * 1e6 + tv_nsec / 1e3;

function present(surface, buffer) {
  attach(surface, buffer);
  const feedback = surface.client.global('wp_presentation').feedback(surface);
  surface.commit();
  return feedback.next('presented');
}

export function testFlips(desktop: Desktop) {
  const paced = (source: string) => desktop.daemon.stderr.includes(`is paced by: ${source}`);

  async function openFullscreen() {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client, {
      prepare: ({ toplevel }) => toplevel.set_fullscreen(null),
    });
    await untilState(window, 'activated');
    await untilEqual(() => desktop.x.geometry(window.id), expect.objectContaining(screen));
    window.followsConfigures = false;
    return window;
  }

  /** Shows the buffers in turn. Each must be on the screen by a flip, as the kernel and the feedback both say. */
  async function expectFlips(surface, buffers, colours: number[], flags: number) {
    const scanout = watchScanout();
    let round = 0;
    // An emulated machine may take longer over a frame than we wait for its flip, and the flags are then unknown.
    const flips = async () => {
      const [index, before, committedAt] = [round++ % 2, scanout(), Number(process.hrtime.bigint()) / 1e3];
      const presented = await present(surface, buffers[index]);
      return presented.flags === flags && { index, before, committedAt, presented };
    };
    await until(flips, 'the first flip');
    for (let count = 0; count < 2; count++) {
      const { index, before, committedAt, presented } = await until(flips, 'another flip');
      expect(scanout()).not.toBe(before);
      expect(microsecondsOf(presented)).toBeGreaterThan(committedAt);
      expect(await desktop.x.pixel(desktop.x.root, 500, 400)).toBe(colours[index]);
    }
  }

  const colours = [0x2050a0, 0xa05020];
  const half = { width: 512, height: 384 };
  const dmabufs = (client, options, paints = colours) =>
    paints.map((paint) => createDmabuf(client, paint, { format: 'XR24', ...screen, ...options }));

  test('a fullscreen window flips whatever it shows, and may use variable refresh', async () => {
    const window = await openFullscreen();
    const { client, surface } = window;
    expect(await desktop.x.numbers(window.id, '_VARIABLE_REFRESH')).toEqual([1]);
    const whole = dmabufs(client, {});
    await expectFlips(surface, whole, colours, flipFlags | zeroCopy);
    const shm = colours.map((paint) => createBuffer(client, { ...screen, paint, format: 'xrgb8888' }));
    await expectFlips(surface, shm, colours, flipFlags);
    await expectFlips(surface, dmabufs(client, { format: 'XB24' }, colours.toReversed()), colours, flipFlags);
    addSubsurface(window, [0, 0, 10, 10], 0xffff0000);
    await expectFlips(surface, whole, colours, flipFlags);
    client.global('wp_viewporter').get_viewport(surface).set_destination(screen.width, screen.height);
    await expectFlips(surface, dmabufs(client, half), colours, flipFlags);
    expect(await desktop.x.pixel(desktop.x.root, 5, 5)).toBe(0xff0000);

    // Each back buffer must catch up on the damage that it has missed.
    const dots = [0, 1, 2].map((index) => 20 + index * 10);
    for (const x of dots) {
      addSubsurface(window, [x, 0, 5, 5], 0xff00ff00);
      await commitFrame(surface);
    }
    await untilEqual(
      () => Promise.all(dots.map((x) => desktop.x.pixel(desktop.x.root, x, 2))),
      dots.map(() => 0x00ff00),
    );
  });

  test('feedback has a scan-out tranche while the window is fullscreen', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client);
    const feedback = client.global('zwp_linux_dmabuf_v1').get_surface_feedback(window.surface);
    const flagsOf = async () => (await tranchesOf(feedback)).map(({ flags }) => flags);
    expect(await flagsOf()).toEqual([0, 0]);
    window.toplevel.set_fullscreen(null);
    expect((await tranchesOf(feedback))[0]).toEqual({
      flags: 1,
      pairs: ['AR24', 'XR24'].map((name) => pairOf(name, implicit)),
    });
    window.toplevel.unset_fullscreen();
    expect(await flagsOf()).toEqual([0, 0]);
    await untilEqual(() => desktop.x.numbers(window.id, '_VARIABLE_REFRESH'), null);
  });

  test('a window that was made under a compositing manager flips too, and takes the clicks', async () => {
    const picom = desktop.runX([
      'picom',
      '--backend',
      'xrender',
      '--config',
      '/dev/null',
      '--unredir-if-possible',
    ]);
    await picom.until(() => desktop.x.selectionOwner('_NET_WM_CM_S0'), 'it began compositing');
    const probe = await desktop.connect();
    await until(async () => (await desktop.x.image((await desktop.openToplevel(probe)).id)).depth === 32);
    probe.close();
    const window = await openFullscreen();
    const { client, surface } = window;
    const buffers = dmabufs(client, {});
    await expectFlips(surface, buffers, colours, flipFlags | zeroCopy);
    await picom.stop();
    await expectFlips(surface, buffers, colours, flipFlags | zeroCopy);
    expect((await desktop.x.pixel(window.id, 500, 400)) & 0xffffff).toBe(
      await desktop.x.pixel(desktop.x.root, 500, 400),
    );
    const pointer = client.global('wl_seat').get_pointer();
    await client.roundtrip();
    await desktop.input.moveTo(300, 200);
    await desktop.input.click();
    await pointer.next('button');

    const other = await desktop.openToplevel(client, { paint: 0xff00ff00 });
    await desktop.x.focus(other.id);
    await desktop.x.call('RaiseWindow', other.id);
    await untilEqual(() => desktop.x.screenPixel(other.id, 5, 5), 0x00ff00);
  });

  test('a lone commit is drawn at once, an animation at the blank, and neither runs free with the monitor off', async () => {
    const client = await desktop.connect();
    const window = await desktop.openToplevel(client, { width: 64, height: 16 });
    const { surface } = window;
    await untilState(window, 'activated');
    window.followsConfigures = false;
    const buffers = colours.map((paint) =>
      createBuffer(client, { width: 64, height: 16, paint, format: 'xrgb8888' }),
    );
    // Only the pace of the commits is this test's to choose, so fifo barriers keep them coming however slow it is.
    const fifo = client.global('wp_fifo_manager_v1').get_fifo(surface);
    const animate = async (count: number) => {
      const feedbacks = Array.from({ length: count }, (_, frame) => {
        attach(surface, buffers[frame % 2]);
        const feedback = client.global('wp_presentation').feedback(surface);
        return [fifo.wait_barrier(), fifo.set_barrier(), surface.commit(), feedback][3];
      });
      await client.until(() => feedbacks.at(-1).events.some(({ name }) => name !== 'sync_output'));
    };
    await present(surface, buffers[0]);
    expect(paced('pixmap')).toBe(false);
    await until(() => animate(8).then(() => paced('pixmap')), 'frames to wait for the blank');
    await untilEqual(() => desktop.x.screenPixel(window.id, 5, 5), colours[1]);

    const dpms = (state: string) => desktop.runX(['xset', 'dpms', 'force', state]).output();
    await dpms('off');
    onCleanUp(() => dpms('on'));
    const times = [];
    while (times.length < 21) times.push(await commitFrame(surface));
    expect(times.at(-1) - times[0]).toBeGreaterThan(18 * 16.6);
    await animate(4);
    attach(surface, { width: 64, height: 16, paint: 0xff00ff00 });
    await commitFrame(surface);
    await dpms('on');
    await untilEqual(() => desktop.x.screenPixel(window.id, 5, 5), 0x00ff00);
  });

  test('-check -frames finds every path right', async () => {
    const check = desktop.runX([executable, '-check', '-frames']);
    await until(() => !check.running, 'three daemons to start and every path to be drawn', 600_000);
    const report = String(await check.output());
    expect(report).toMatch(/Draws with +RENDER; what X cannot read is converted by llvmpipe/);
    expect(report.match(/^ {2}(shm|dma-buf) .* right$/gm)).toHaveLength(10);
    expect(report.match(/^ {2}Fullscreen.* right; .* [1-9]\d* synchronized/gm)).toHaveLength(3);
  });
}
