import { nowMicroseconds } from '#shared/clock';
import { attach, commitFrame, until, untilEqual, useDesktop } from '#test/harness/index';
import { addSubsurface } from '#test/windows/support';

describe.each(['picture', 'egl'])('alpha-modifier under %s', (RENDERER) => {
  const desktop = useDesktop({ daemon: { env: { RENDERER } } });
  const near = (pixel: number) => [16, 8, 0].map((shift) => Math.round(((pixel >> shift) & 0xff) / 16));

  test('fades a surface over what is below it, without a new buffer, until its object is destroyed', async () => {
    const window = await desktop.openToplevel(await desktop.connect(), { paint: 0xff0000ff });
    const { surface } = addSubsurface(window, [10, 10, 50, 50]);
    attach(surface, { width: 50, height: 50, paint: 0xff0000, format: 'xrgb8888' });
    const modifier = window.client.global('wp_alpha_modifier_v1').get_surface(surface);
    const untilShown = (expected: number) => {
      surface.commit();
      window.surface.commit();
      return untilEqual(async () => near(await desktop.x.screenPixel(window.id, 20, 20)), near(expected));
    };
    await untilShown(0xff0000);
    modifier.set_multiplier(0x40000000);
    await untilShown(0x4000bf);
    modifier.destroy();
    await untilShown(0xff0000);
  });

  test("fades a window's only surface", async () => {
    const window = await desktop.openToplevel(await desktop.connect(), { width: 400, height: 400 });
    window.client.global('wp_alpha_modifier_v1').get_surface(window.surface).set_multiplier(0x80000000);
    window.draw(0xffffffff);
    await untilEqual(async () => near(await desktop.x.pixel(window.id, 20, 20)), near(0x808080));
  });
});

describe('with the default renderer', () => {
  const desktop = useDesktop({ width: 1024, height: 768 });
  const open = async () => desktop.openToplevel(await desktop.connect());
  const timerOf = ({ client, surface }) => client.global('wp_commit_timing_manager_v1').get_timer(surface);
  const at = (microseconds: number) => [
    0,
    Math.floor(microseconds / 1e6),
    Math.floor(microseconds % 1e6) * 1e3,
  ];

  test('timed commits are presented in order, none before its time, even after their timer has gone', async () => {
    const window = await open();
    // An answer to the focus would replace the last timed frame.
    window.followsConfigures = false;
    const timer = timerOf(window);
    const start = nowMicroseconds();
    const frames = [150_000, 300_000].map((delay) => {
      timer.set_timestamp(...at(start + delay));
      const feedback = window.client.global('wp_presentation').feedback(window.surface);
      window.draw(0xff000000 + delay);
      return { feedback, due: start + delay };
    });
    timer.destroy();
    const { tv_sec_lo, tv_nsec } = await frames[1].feedback.next('presented');
    expect(tv_sec_lo * 1e6 + tv_nsec / 1e3).toBeGreaterThanOrEqual(frames[1].due - 1);
    await untilEqual(() => desktop.x.screenPixel(window.id, 5, 5), 300_000);
  });

  test('a commit that is timed for just before a refresh, as by Mesa, is shown at that refresh and no earlier', async () => {
    const window = await open();
    window.followsConfigures = false;
    const timer = timerOf(window);
    const show = async () => {
      const feedback = window.client.global('wp_presentation').feedback(window.surface);
      window.draw(0xff000000);
      const { tv_sec_lo, tv_nsec, refresh } = await feedback.next('presented');
      return { time: tv_sec_lo * 1e6 + tv_nsec / 1e3, period: refresh / 1e3 };
    };
    const earliness = [];
    let last = await show();
    // A busy machine may miss any one refresh.
    await until(async () => {
      const due = last.time + 2 * last.period - 500;
      timer.set_timestamp(...at(due));
      last = await show();
      earliness.push(due - last.time);
      return last.time < due + last.period / 4;
    });
    // Xvfb's refreshes come from a timer that counts milliseconds.
    expect(Math.max(...earliness)).toBeLessThan(2000);
  });

  test('a commit that is timed for the far future holds nothing but its own surface', async () => {
    const [window, other] = [await open(), await open()];
    timerOf(window).set_timestamp(0xffffffff, 0, 0);
    window.draw(0xff00ff00);
    await window.client.roundtrip();
    await commitFrame(other.surface);
    expect(await desktop.x.pixel(window.id, 5, 5)).not.toBe(0x00ff00);
  });

  const twice = (action) => [action(), action()];
  const withoutSurface = (client, make) => {
    const surface = client.global('wl_compositor').create_surface();
    const object = make({ client, surface });
    surface.destroy();
    return object;
  };
  const alphaOf = ({ client, surface }) => client.global('wp_alpha_modifier_v1').get_surface(surface);
  test.each([
    ['wp_commit_timing_manager_v1', 0, (window) => twice(() => timerOf(window))],
    ['wp_commit_timer_v1', 0, (window) => timerOf(window).set_timestamp(0, 0, 1e9)],
    ['wp_commit_timer_v1', 1, (window, timer = timerOf(window)) => twice(() => timer.set_timestamp(0, 0, 0))],
    ['wp_commit_timer_v1', 2, ({ client }) => withoutSurface(client, timerOf).set_timestamp(0, 0, 0)],
    ['wp_alpha_modifier_v1', 0, (window) => twice(() => alphaOf(window))],
    ['wp_alpha_modifier_surface_v1', 0, ({ client }) => withoutSurface(client, alphaOf).set_multiplier(0)],
    [
      'wp_content_type_manager_v1',
      0,
      ({ client, surface }) =>
        twice(() => client.global('wp_content_type_manager_v1').get_surface_content_type(surface)),
    ],
  ])('%s has its error %d', async (culprit, code, misuse) => {
    const window = await open();
    misuse(window);
    expect(await window.client.protocolError()).toMatchObject({ interface: culprit, code });
  });

  test('the content type decides on variable refresh and bypassing in fullscreen', async () => {
    const window = await open();
    const hints = () =>
      Promise.all(
        ['_VARIABLE_REFRESH', '_NET_WM_BYPASS_COMPOSITOR'].map((name) => desktop.x.numbers(window.id, name)),
      );
    window.toplevel.set_fullscreen(null);
    await untilEqual(hints, [[1], null]);
    const type = window.client.global('wp_content_type_manager_v1').get_surface_content_type(window.surface);
    for (const [name, expected] of [
      ['none', [null, null]],
      ['game', [[1], [1]]],
      ['photo', [null, null]],
    ]) {
      type.set_content_type(type.enums.type[name]);
      window.surface.commit();
      await untilEqual(hints, expected);
    }
  });

  test('a tag becomes WM_WINDOW_ROLE', async () => {
    const client = await desktop.connect();
    const tags = client.global('xdg_toplevel_tag_manager_v1');
    const window = await desktop.openToplevel(client, {
      prepare: ({ toplevel }) => tags.set_toplevel_tag(toplevel, 'settings\n'),
    });
    expect(await desktop.x.text(window.id, 'WM_WINDOW_ROLE')).toBe('settings ');
    tags.set_toplevel_description(window.toplevel, 'Größe');
    await untilEqual(() => desktop.x.text(window.id, '_12TO11_ROLE_DESCRIPTION'), 'Größe');
  });

  test("xdg-foreign 1 and 2 take each other's handles", async () => {
    const [parent, child] = [await open(), await open()];
    const { handle } = await parent.client.global('zxdg_exporter_v1').export(parent.surface).next('handle');
    const transientFor = () => desktop.x.numbers(child.id, 'WM_TRANSIENT_FOR');
    for (const [importer, request] of [
      ['zxdg_importer_v1', 'import'],
      ['zxdg_importer_v2', 'import_toplevel'],
    ]) {
      const imported = child.client.global(importer)[request](handle);
      imported.set_parent_of(child.surface);
      await untilEqual(transientFor, [parent.id]);
      imported.destroy();
      await untilEqual(transientFor, null);
    }
  });

  test('a destroyed registry frees its id, and a released wl_shm leaves its buffers', async () => {
    const window = await open();
    const { client } = window;
    const registry = client.display.get_registry();
    client.global('wl_fixes').destroy_registry(registry);
    attach(window.surface, { width: 200, height: 150, paint: 0xff00ff00 });
    client.global('wl_shm').release();
    window.surface.commit();
    await client.display.next('delete_id', ({ id }) => id === registry.id);
    await untilEqual(() => desktop.x.screenPixel(window.id, 5, 5), 0x00ff00);
  });

  test('only the client that has the pointer warps it, with its serial and within its surface', async () => {
    const [other, window] = [await open(), await open()];
    await desktop.x.move(window.id, 100, 100);
    const warp = ({ client, surface }, pointer, ...args) =>
      client.global('wp_pointer_warp_v1').warp_pointer(surface, pointer, ...args);
    const pointer = window.client.global('wl_seat').get_pointer();
    await desktop.input.moveTo(110, 110);
    const { serial } = await pointer.next('enter', ({ surface_x }) => surface_x === 10);
    warp(other, other.client.global('wl_seat').get_pointer(), 5, 5, serial);
    warp(window, pointer, 5, 5, serial + 1000);
    warp(window, pointer, 200, 5, serial);
    await Promise.all([other, window].map(({ client }) => client.roundtrip()));
    warp(window, pointer, 70, 80, serial);
    const warped = await pointer.next('motion', ({ surface_x }) => surface_x !== 10);
    expect(warped).toMatchObject({ surface_x: 70, surface_y: 80 });
    expect(await desktop.input.position()).toEqual({ x: 170, y: 180 });
  });
});
