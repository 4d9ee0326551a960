import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { runDaemon } from '#test/daemon/support';
import {
  commitFrame,
  Program,
  startDesktop,
  temporaryDirectory,
  Toplevel,
  until,
  untilEqual,
  WaylandClient,
  type Desktop,
} from '#test/harness/index';
import { startXProxy } from '#test/lab/x-proxy';
import { startXvfb } from '#test/lab/x-server';
import { connectDataClient, fingerprint, noise } from '#test/selection/data-client';
import { openDragClient } from '#test/selection/drag-client';
import { XPeer } from '#test/selection/x-peer';
import { body, openPopup, placeAt, untilState } from '#test/windows/support';

const persisting = { ownDisplay: true, daemon: { args: ['-persist'] } };
const another = (options = {}) => startDesktop({ daemon: false, ...options });

async function crash({ server, daemon }: Desktop) {
  await server.program.stop('SIGKILL');
  await daemon.program.until(() => daemon.stderr.includes('-attach'));
}

/** `-attach` has ended, so this does not wait. */
async function find({ x }: Desktop, window: Toplevel) {
  [window.id] = await x.findWindows({ title: window.title });
  expect(window.id).toBeDefined();
  return window.id;
}

test('foot, GTK and Qt are typed in before X is killed, and after they have moved to a different server', async () => {
  const desk = await startDesktop(persisting);
  const directory = temporaryDirectory();
  // Qt asks for the focus whenever it gets it, and might take it back from a window that came before it.
  const names = ['qt', 'gtk', 'foot'];
  for (const name of names) writeFileSync(join(directory, name), '');
  const foot = [
    'foot',
    '--config=/dev/null',
    '-T',
    'foot',
    '-w',
    '300x200',
    '-o',
    'colors.background=00a040',
  ];
  const programs = [
    ...['qt', 'gtk'].map((name) =>
      desk.runWayland(['/usr/bin/python3', join(__dirname, 'typist.py'), name, join(directory, name)]),
    ),
    desk.runWayland([...foot, 'sh', '-c', `cat >${directory}/foot`]),
  ];
  async function typeEverywhere({ x, input }: Desktop, line: string, linesOf: (name: string) => string) {
    // Each takes the focus as it appears.
    for (const title of names) await x.waitForWindow({ title });
    for (const title of names) {
      const id = await x.waitForWindow({ title });
      await x.focus(id);
      if (title !== 'foot') await programs[names.indexOf(title)].printed(/True\n$/);
      await untilEqual(() => x.screenPixel(id, 150, 180), 0x00a040);
      const look = async () => (await x.image(id, { x: 0, y: 0, width: 150, height: 120 })).data;
      const before = await look();
      await input.type(line);
      await until(async () => !before.equals(await look()), 'the text to be drawn');
      await untilEqual(() => readFileSync(join(directory, title), 'utf8'), linesOf(title));
    }
  }
  await typeEverywhere(desk, 'one\n', () => 'one\n');

  await crash(desk);
  const other = await another({ width: 1600, height: 900, windowManager: 'icewm', without: ['MIT-SHM'] });
  await other.x.setProperty(other.x.root, 'RESOURCE_MANAGER', 'STRING', 'Xft.dpi: 144\n');
  await other.runX(['setxkbmap', 'de']).output();
  await desk.daemon.attach(other.display);
  // These two keys change places in the German layout. The fields still hold their text.
  await typeEverywhere(other, 'zy\n', (name) => (name === 'foot' ? 'one\nzy\n' : 'one\nonezy\n'));
  await other.x.screenshot('attached');
  expect(programs.map(({ running }) => running)).toEqual([true, true, true]);
});

test('windows come back with their pixels, places, parents, states and focus, while their client is busy', async () => {
  const desk = await startDesktop(persisting);
  const client = await desk.connect();
  const [maximized, minimized, parent] = [
    await desk.openToplevel(client, { width: 333, height: 222, paint: 0xff101010 }),
    await desk.openToplevel(client),
    await desk.openToplevel(client, { width: 400, height: 300 }),
  ];
  const dialog = await desk.openToplevel(client, {
    paint: 0xffaa5500,
    prepare: ({ toplevel }) => toplevel.set_parent(parent.toplevel),
  });
  const last = await desk.openToplevel(client);
  maximized.toplevel.set_maximized();
  minimized.toplevel.set_minimized();
  await untilState(maximized, 'maximized');
  await untilState(minimized, 'suspended');
  await placeAt(desk, last, 900, 500);
  await placeAt(desk, parent, 100, 120);
  await placeAt(desk, dialog, 600, 70);
  client.pause();

  const other = await another();
  const { x } = other;
  await desk.daemon.attach(other.display);
  const focused = await x.focusedWindow();
  for (const window of [maximized, minimized, parent, dialog]) await find(other, window);
  expect(await desk.x.findWindows({ title: parent.title })).toEqual([]);
  expect(await x.geometry(parent.id)).toEqual({ x: 100, y: 120, width: 400, height: 300 });
  expect(await x.geometry(dialog.id)).toMatchObject({ x: 600, y: 70 });
  expect(await x.numbers(dialog.id, 'WM_TRANSIENT_FOR')).toEqual([parent.id]);
  expect(await x.atoms(maximized.id, '_NET_WM_STATE')).toContain('_NET_WM_STATE_MAXIMIZED_VERT');
  expect(await x.atoms(minimized.id, '_NET_WM_STATE')).toContain('_NET_WM_STATE_HIDDEN');
  expect(focused).toBe(dialog.id);
  await find(other, last);
  await untilEqual(
    async () => (await x.numbers(x.root, '_NET_CLIENT_LIST_STACKING')).slice(-3),
    [last.id, parent.id, dialog.id],
  );
  await untilEqual(() => x.screenPixel(dialog.id, 5, 5), 0xaa5500);
  await untilEqual(() => x.screenPixel(parent.id, 5, 5), body);

  client.resume();
  await untilState(dialog, 'activated');
  maximized.toplevel.unset_maximized();
  await until(async () => (await x.geometry(maximized.id)).width === 333);
});

test.each([
  ['openbox', 'xfwm4'],
  ['xfwm4', 'openbox'],
])('windows keep their order, workspaces and states under %s, and on a move to %s', async (from, to) => {
  const desk = await startDesktop({ ...persisting, windowManager: from });
  const other = await another({ windowManager: to });
  const { x, daemon } = desk;
  const everywhere = 0xffffffff;
  for (const [{ x }, count] of [
    [desk, 4],
    [other, 2],
  ] as const) {
    await x.tellWindowManager(x.root, '_NET_NUMBER_OF_DESKTOPS', [count]);
    await untilEqual(() => x.numbers(x.root, '_NET_NUMBER_OF_DESKTOPS'), [count]);
  }
  const windows: Toplevel[] = [];
  // Only a window with a frame can be shaded.
  const prepare = ({ client, toplevel }) =>
    client.global('zxdg_decoration_manager_v1').get_toplevel_decoration(toplevel);
  while (windows.length < 7) windows.push(await desk.openToplevel(await desk.connect(), { prepare }));
  const [far, sticky, above, below, shaded, focused, skipped] = windows;
  const look = async ({ x }: Desktop) => ({
    current: await x.numbers(x.root, '_NET_CURRENT_DESKTOP'),
    focus: await x.text(await x.focusedWindow(), '_NET_WM_NAME'),
    stack: await Promise.all(
      (await x.numbers(x.root, '_NET_CLIENT_LIST_STACKING')).map(async (id) => [
        await x.text(id, '_NET_WM_NAME'),
        ...(await x.numbers(id, '_NET_WM_DESKTOP')),
        ...(await x.atoms(id, '_NET_WM_STATE')).flatMap(
          (name) => /ABOVE|BELOW|SHADED|SKIP_TASKBAR|DEMANDS/.exec(name) ?? [],
        ),
      ]),
    ),
  });
  const arranged = (last: number) => ({
    current: [0],
    focus: focused.title,
    stack: [
      [below.title, 0, 'BELOW'],
      [shaded.title, 0, 'SHADED'],
      [far.title, last],
      [sticky.title, everywhere],
      [skipped.title, 0, 'SKIP_TASKBAR'],
      [focused.title, 0],
      [above.title, 0, 'ABOVE'],
    ],
  });
  for (const { id } of [shaded, far]) await x.focus(id);
  for (const [{ id }, state] of [
    [above, 'ABOVE'],
    [below, 'BELOW'],
    [shaded, 'SHADED'],
    [skipped, 'SKIP_TASKBAR'],
  ] as const)
    await x.tellWindowManager(id, '_NET_WM_STATE', [1, await x.atom(`_NET_WM_STATE_${state}`), 0, 2]);
  await x.tellWindowManager(far.id, '_NET_WM_DESKTOP', [3, 2]);
  await x.tellWindowManager(sticky.id, '_NET_WM_DESKTOP', [everywhere, 2]);
  for (const { id } of [sticky, skipped, focused]) await x.focus(id);
  await untilEqual(() => look(desk), arranged(3));
  // The answer to this comes after the bridge has seen all that.
  focused.toplevel.unset_maximized();
  await focused.client.roundtrip();

  await daemon.detach();
  await daemon.attach(desk.display);
  await untilEqual(() => look(desk), arranged(3));
  await daemon.attach(other.display);
  await untilEqual(() => look(other), arranged(1));
});

test('on a smaller screen of depth 16, what does not fit is moved and shrunk', async () => {
  const desk = await startDesktop(persisting);
  const client = await desk.connect();
  const output = client.bind('wl_output');
  const large = await desk.openToplevel(client, { width: 1000, height: 300 });
  const far = await desk.openToplevel(client, { paint: 0xffff0000 });
  await placeAt(desk, far, 1000, 600);
  const small = await another({ width: 640, height: 480, depth: 16 });
  await desk.daemon.attach(small.display);
  const { x, y, width, height } = await small.x.geometry(await find(small, far));
  expect([x >= 0, y >= 0, x + width <= 640, y + height <= 480]).toEqual([true, true, true, true]);
  await untilEqual(() => small.x.screenPixel(far.id, 5, 5), 0xf800);
  await until(() => large.width <= 640);
  expect(output.last('mode').width).toBe(640);
  expect(client.registry.all('global_remove')).toEqual([]);
});

test('without a display, keys are let go, popups end, and clients are suspended but still served', async () => {
  const desk = await startDesktop(persisting);
  const { daemon } = desk;
  const client = await desk.connect();
  const seat = client.global('wl_seat');
  const [keyboard, pointer] = [seat.get_keyboard(), seat.get_pointer()];
  const window = await desk.openToplevel(client);
  await untilState(window, 'activated');
  const { popup } = await openPopup(desk, window);
  await desk.input.moveTo(150, 100, window.id);
  await desk.input.keyDown('a');
  await Promise.all([keyboard.next('key'), pointer.next('enter')]);

  await crash(desk);
  await untilState(window, 'suspended');
  await popup.next('popup_done');
  expect(client.eventNames(keyboard).at(-1)).toBe('wl_keyboard.leave');
  expect(pointer.all('leave')).toHaveLength(pointer.all('enter').length);
  expect(window.states).not.toContain('activated');

  const callback = window.surface.frame();
  window.draw(0xff123456);
  const late = await daemon.connect();
  const lateKeyboard = late.global('wl_seat').get_keyboard();
  const lateWindow = new Toplevel(late);
  await lateWindow.xdgSurface.next('configure');
  await Promise.all([client.roundtrip(), late.roundtrip()]);
  expect(callback.all('done')).toEqual([]);

  // Nothing wakes once the watchdog has seen that all is quiet.
  const tasks = `/proc/${daemon.program.pid}/task`;
  const wakeUps = () =>
    readdirSync(tasks)
      .map((task) => /^voluntary.*/m.exec(readFileSync(`${tasks}/${task}/status`, 'utf8'))[0])
      .join();
  let [seen, since] = ['', 0];
  await until(() => {
    if (wakeUps() !== seen) [seen, since] = [wakeUps(), performance.now()];
    return performance.now() - since > 1000;
  }, 'a second without a wake-up');

  const other = await another();
  await daemon.attach(other.display);
  await callback.next('done');
  await untilState(window, 'suspended', false);
  await other.x.focus(await find(other, window));
  await untilEqual(() => other.x.screenPixel(window.id, 5, 5), 0x123456);
  await other.x.focus(await find(other, lateWindow));
  await other.input.tap('b');
  await lateKeyboard.next('key');
});

test("a drag is cancelled, and a client's copy is offered on the next display", async () => {
  const desk = await startDesktop(persisting);
  const { client, device, window, startDrag, makeSource } = await openDragClient(desk, 100);
  const keyboard = client.global('wl_seat').get_keyboard();
  await desk.x.focus(window.id);
  await untilState(window, 'activated');
  await keyboard.next('enter');
  await desk.input.tap('c');
  device.set_selection(
    makeSource({ 'text/plain;charset=utf-8': 'kept' }),
    (await keyboard.next('key')).serial,
  );
  const dragged = await startDrag({ 'text/plain': 'dragged' }, { iconColour: 0xffff00ff });
  await device.next('enter');

  await desk.daemon.detach();
  await Promise.all([dragged.next('cancelled'), device.next('leave')]);
  const other = await another();
  await desk.daemon.attach(other.display);
  const paste = async () => String(await other.runX(['xclip', '-o', '-selection', 'clipboard']).output());
  await untilEqual(paste, 'kept');
});

test('it leaves a server that has stopped answering, in the middle of a frame', async () => {
  const desk = await startDesktop({ daemon: false });
  const daemon = await desk.startDaemon({
    args: ['-persist'],
    env: { DISPLAY: await startXProxy(desk.display) },
  });
  const window = await desk.openToplevel(await desk.connect(), { width: 1000, height: 700 });
  const other = await another();
  await desk.server.program.freeze();
  window.draw(0xff00ff00);
  await window.client.roundtrip();
  await daemon.attach(other.display);
  await find(other, window);
  await untilEqual(() => other.x.screenPixel(window.id, 5, 5), 0x00ff00);
});

test('an attach that fails says why, and leaves the daemon where it was', async () => {
  const desk = await startDesktop(persisting);
  const { daemon } = desk;
  const window = await desk.openToplevel(await desk.connect());
  const attempt = async (DISPLAY: string, env = {}) => {
    const program = daemon.run(['-socket', daemon.socketName, '-attach'], { DISPLAY, ...env });
    expect(await program.finished()).toBe(1);
    await untilEqual(async () => desk.x.screenPixel(await find(desk, window), 5, 5), body);
    return program.stderr;
  };
  const directory = temporaryDirectory();
  const [serverFile, XAUTHORITY] = [join(directory, 'server'), join(directory, 'client')];
  const cookie = randomBytes(16).toString('hex');
  await new Program(['xauth', '-f', serverFile, 'add', ':0', '.', cookie]).output();
  const [guarded, plain] = await Promise.all([
    startXvfb({ serverArgs: ['-auth', serverFile] }),
    startXvfb({ without: ['RENDER'] }),
  ]);

  const { id } = window;
  expect(await attempt(undefined)).toMatch(/^12to11: DISPLAY is not set/);
  expect(await attempt(guarded.display)).toMatch(/^12to11: cannot open X display .*Authorization required/);
  expect(await attempt(plain.display)).toMatch(/^12to11: .* lacks RENDER/);
  expect(window.id).toBe(id);

  // Only the daemon's own connections find that this one lacks something.
  let queries = 0;
  const late = (bytes: Buffer) =>
    void (bytes.includes('SHAPE') && queries++ > 0 && bytes.write('?', bytes.indexOf('SHAPE')));
  expect(await attempt(await startXProxy(desk.display, [], late))).toMatch(
    /^12to11: cannot attach to .*SHAPE/,
  );

  await new Program(['xauth', '-f', XAUTHORITY, 'add', guarded.display, '.', cookie]).output();
  await daemon.attach(guarded.display, { XAUTHORITY });
  await commitFrame(window.surface);
  expect(await desk.x.findWindows({ title: window.title })).toEqual([]);
});

test('an attach whose server ends before the windows are there fails, and one to the same display does nothing', async () => {
  const desk = await startDesktop();
  const { daemon } = desk;
  const window = await desk.openToplevel(await desk.connect());
  const { id } = window;
  await daemon.attach(`${desk.display}.0`);
  expect(await find(desk, window)).toBe(id);

  const doomed = await another({ ownDisplay: true });
  await doomed.windowManager.freeze();
  const attach = daemon.run(['-socket', daemon.socketName, '-attach'], { DISPLAY: doomed.display });
  await until(async () => (await doomed.x.findWindows({ title: window.title })).length);
  await doomed.server.program.stop();
  expect([await attach.finished(), attach.stderr]).toEqual([
    1,
    expect.stringMatching(/cannot attach to .*lost the connection/),
  ]);
  await untilEqual(async () => desk.x.screenPixel(await find(desk, window), 5, 5), body);
});

test.each(['detach', 'stop'])(
  'before a %s, a paste is finished, and keys and keycodes are given back',
  async (leave) => {
    const desk = await startDesktop();
    const { daemon } = desk;
    const keyboard = async () =>
      String(
        await desk
          .runX([
            'sh',
            '-c',
            'xmodmap -pke; xinput query-state "Virtual core XTEST keyboard" | grep =down; true',
          ])
          .output(),
      );
    const before = await keyboard();
    desk.runWayland(['wtype', '-M', 'ctrl', '-P', 'U65E5', '-s', '60000']);
    await until(async () => /U65E5[^]*down/.test(await keyboard()));
    const data = noise(4 << 20);
    await (await connectDataClient(desk)).copy({ 'a/b': data });
    const reader = await XPeer.connect(desk);
    await reader.request('a/b');

    const leaving = daemon[leave]();
    await untilEqual(keyboard, before);
    expect(fingerprint((await reader.collect()).data)).toBe(fingerprint(data));
    await leaving;
    await daemon.stop();
  },
);

test('it may start without a display, and -list shows each daemon with its display and programs', async () => {
  const desk = await startDesktop({ windowManager: 'none' });
  const { daemon } = desk;
  const name = 'odd\nname';
  const waiting = runDaemon(
    undefined,
    ['-socket', name, '-persist', '-printsocket'],
    {},
    daemon.runtimeDirectory,
  );
  await waiting.printed(/name/);
  desk.runWayland(['bash', '-c', `exec -a $'forged\\nline' foot --config=/dev/null cat`]);
  await desk.x.waitForWindow({ class: 'foot' });
  const rows = String(await daemon.run(['-list']).output())
    .trimEnd()
    .split('\n');
  expect(rows.map((row) => row.split(/ +/))).toEqual([
    ['SOCKET', 'PID', 'DISPLAY', 'PERSISTS', 'PROGRAMS'],
    ['odd\\x0aname', String(waiting.pid), 'detached', 'yes', '-'],
    ['wayland-1', String(daemon.program.pid), desk.display, 'no', 'forged\\x0aline'],
  ]);

  const connecting = WaylandClient.connect(join(daemon.runtimeDirectory, name));
  await daemon.run(['-socket', name, '-attach'], { DISPLAY: desk.display }).output();
  await desk.openToplevel(await connecting);
});

test('bad requests get an error that names the cause, and cost nothing else', async () => {
  const desk = await startDesktop({ windowManager: 'none', ...persisting });
  const { daemon } = desk;
  for (const [args, status, message] of [
    [['-attach'], 2, /-attach takes -socket NAME/],
    [['-socket', 'wayland-1', '-attach', '-detach'], 2, /nothing else/],
    [['-list', 'foot'], 2, /-list takes no other option/],
    [['-socket', 'absent', '-detach'], 1, /no daemon is running on absent/],
  ] as const) {
    const program = daemon.run([...args], { DISPLAY: desk.display });
    expect([await program.finished(), program.stderr]).toEqual([status, expect.stringMatching(message)]);
  }
  const path = join(
    daemon.runtimeDirectory,
    readdirSync(daemon.runtimeDirectory).find((name) => name.endsWith('.control')),
  );
  for (const line of [
    '{',
    'null',
    '{"type":"attach","session":{"DISPLAY":":0","PATH":"/"},"resources":null}',
  ])
    expect(JSON.parse(await text(connect(path).end(`${line}\n`)))).toEqual({ error: expect.any(String) });
  await desk.openToplevel(await desk.connect());
});

// ATTACH_CYCLES=200 makes the long run.
const cycles = Number(process.env.ATTACH_CYCLES ?? 12);

test(
  'ten windows move back and forth, with descriptors and memory flat',
  async () => {
    const desks = [await startDesktop(persisting), await another()];
    const { daemon } = desks[0];
    const windows = [];
    while (windows.length < 10) windows.push(await desks[0].openToplevel(await daemon.connect()));
    // Each drawing would add a pool.
    for (const window of windows) window.followsConfigures = false;
    const [memory, times] = [[], []];
    let counts;
    for (let cycle = 1; cycle <= cycles; cycle++) {
      const start = performance.now();
      await daemon.attach(desks[cycle % 2].display);
      times.push(performance.now() - start);
      expect(await desks[cycle % 2].x.numbers(desks[cycle % 2].x.root, '_NET_CLIENT_LIST')).toHaveLength(10);
      memory.push(daemon.mebibytes);
      counts ??= await daemon.census();
    }
    await until(async () => (await daemon.census())['process.descriptors'] <= counts['process.descriptors']);
    const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
    const third = Math.floor(cycles / 3);
    if (process.env.ATTACH_CYCLES)
      process.stderr.write(
        `median ${median(times).toFixed()} ms, most ${Math.max(...times).toFixed()} ms; MiB: ${memory.filter((_, index) => index % 10 === 0).map(Math.round)}\n`,
      );
    expect(median(memory.slice(-third)) - median(memory.slice(third, -third))).toBeLessThan(12);
  },
  60_000 + cycles * 5000,
);
