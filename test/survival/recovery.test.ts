import { closeSync, existsSync, readdirSync, readFileSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { system } from '#shared/native/system';
import { services, xServices } from '#shared/services';
import { saboteur } from '#test/daemon/support';
import {
  attach,
  commitFrame,
  onCleanUp,
  Program,
  temporaryDirectory,
  until,
  untilEqual,
  useDesktop,
} from '#test/harness/index';
import { focusElsewhere } from '#test/input/scene';
import { openPopup, untilState } from '#test/windows/support';
import { seededRandom } from './random-client';
import { fuzzSeeds } from './seeds';

const desktop = useDesktop({ daemon: false });

/** test/desktop has that one. */
const alwaysRunning = (list) => list.filter((service) => service !== 'desktop');

async function startSabotaged() {
  const { env, directory, sabotage } = saboteur();
  const daemon = await desktop.startDaemon({ env });
  const order = (service: string, fault: string) => {
    sabotage(service, fault);
    return until(() => fault === 'crash always' || !existsSync(join(directory, service)));
  };
  const restartsOf = (service) => daemon.stderr.split(`restarting ${service}:`).length - 1;
  const crash = async (service: string) => {
    const before = restartsOf(service);
    await order(service, 'crash');
    await until(() => restartsOf(service) > before);
  };
  return { daemon, order, crash, directory };
}

/** Uses every actor: draws, resizes, takes a key and a click, and copies for an X program. */
async function exercise(window, keyboard, pointer, round: number) {
  const { client } = window;
  const { x, input } = desktop;
  Object.assign(window, { width: 210 + round }).draw(0xff001000 + round);
  await commitFrame(window.surface);
  await until(async () => {
    await window.shown(x);
    return (
      (await x.geometry(window.id)).width === 210 + round &&
      (await x.screenPixel(window.id, 205, 5)) === 0x001000 + round
    );
  });
  await x.focus(window.id);
  await client.roundtrip();
  [keyboard, pointer].forEach((device) => device.forget());
  await input.moveTo(20 + round, 30, window.id);
  await input.click();
  await input.tap('a');
  await pointer.next('button');
  const { serial } = await keyboard.next('key');
  const source = client.global('wl_data_device_manager').create_data_source();
  source.on('send', ({ fd }) => [writeFileSync(fd, `round ${round}`), closeSync(client.takeFd(fd))]);
  source.offer('text/plain;charset=utf-8');
  window.dataDevice.set_selection(source, serial);
  await untilEqual(paste, `round ${round}`);
  return source;
}

const paste = async () => String(await desktop.runX(['xclip', '-o', '-selection', 'clipboard']).output());

async function openBusyWindow() {
  const client = await desktop.connect();
  const seat = client.bind('wl_seat');
  const [keyboard, pointer] = [seat.get_keyboard(), seat.get_pointer()];
  const dataDevice = client.global('wl_data_device_manager').get_data_device(seat);
  // Objects outlive the one that made them.
  seat.release();
  const window = Object.assign(await desktop.openToplevel(client), { dataDevice });
  await untilState(window, 'activated');
  return { client, window, work: (round) => exercise(window, keyboard, pointer, round) };
}

test.each(alwaysRunning(xServices))('after %s crashes, a client goes on as before', async (service) => {
  const { crash } = await startSabotaged();
  const { client, window, work } = await openBusyWindow();
  await desktop.x.move(window.id, 300, 200);
  await work(1);
  await openPopup(desktop, window, { at: [50, 50, 10, 10] });
  const globals = structuredClone(client.globals);

  await crash(service);
  const colours = () =>
    Promise.all(
      [
        [305, 205],
        [355, 265],
      ].map(([x, y]) => desktop.x.pixel(desktop.x.root, x, y)),
    );
  await client.roundtrip();
  await untilEqual(colours, [0x001001, 0xeeee00]);
  await untilEqual(paste, 'round 1');
  await work(2);
  expect(client.globals).toEqual(globals);
  expect(client.registry.all('global_remove')).toEqual([]);
});

test('all four may crash while foot is in use', async () => {
  const { crash } = await startSabotaged();
  const file = join(temporaryDirectory(), 'typed');
  const foot = desktop.runWayland(
    ['foot', '--config=/dev/null', '--override=colors.background=204060', 'sh', '-c', `cat >${file}`],
    { env: { WAYLAND_DEBUG: '1' } },
  );
  const { x, input } = desktop;
  const focusNews = () => foot.stderr.match(/(?<=wl_keyboard.\d+\.)(enter|leave)/g) ?? [];
  await until(() => focusNews().length > 0 && existsSync(file));
  const first = await x.waitForWindow({ class: 'foot' });
  // The new window may have the same id, but not this.
  await x.setProperty(first, 'WM_COMMAND', 'STRING', 'old');
  await Promise.all(alwaysRunning(xServices).map((service) => crash(service)));
  // Keys that are pressed while no input actor runs go nowhere.
  await until(async () => {
    const window = await x.waitForWindow({ class: 'foot' });
    return (
      !(await x.text(window, 'WM_COMMAND')) &&
      (await x.screenPixel(window, 400, 300)) === 0x204060 &&
      (await x.focusedWindow()) === window
    );
  });
  await until(() => focusNews().length > 1 && focusNews().at(-1) === 'enter');
  await input.type('k\n');
  await untilEqual(() => readFileSync(file, 'utf8'), 'k\n');
  expect(foot.running).toBe(true);
});

test("a replaced bridge keeps a window's workspace and state, and leaves an X program in front", async () => {
  const { crash } = await startSabotaged();
  const { x } = desktop;
  const [far, near] = [
    await desktop.openToplevel(await desktop.connect()),
    await desktop.openToplevel(await desktop.connect()),
  ];
  await untilState(near, 'activated');
  await x.tellWindowManager(far.id, '_NET_WM_STATE', [1, await x.atom('_NET_WM_STATE_BELOW'), 0, 2]);
  await x.tellWindowManager(far.id, '_NET_WM_DESKTOP', [1, 2]);
  await untilState(far, 'suspended');
  onCleanUp(await focusElsewhere(desktop));
  await untilState(near, 'activated', false);
  const foreign = await x.focusedWindow();
  await x.setProperty(near.id, 'WM_COMMAND', 'STRING', 'old');
  await crash('window-manager-bridge');
  await untilEqual(async () => {
    const [lowest, middle, top] = await x.numbers(x.root, '_NET_CLIENT_LIST_STACKING');
    return [
      await x.numbers(lowest, '_NET_WM_DESKTOP'),
      await x.atoms(lowest, '_NET_WM_STATE'),
      !(await x.text(middle, 'WM_COMMAND')),
      top,
      await x.focusedWindow(),
    ];
  }, [[1], ['_NET_WM_STATE_BELOW'], true, foreign, foreign]);
});

test('a reader whose transfer was in a crashed actor sees its end', async () => {
  const { crash } = await startSabotaged();
  const { client, window } = await openBusyWindow();
  const owner = desktop.runX(['xclip', '-quiet', '-selection', 'clipboard'], { input: 'text' });
  const { id: offer } = await window.dataDevice.next('selection', ({ id }) => id);
  await owner.freeze();
  const { readFd, writeFd } = system.createPipe();
  offer.receive('text/plain;charset=utf-8', writeFd);
  await client.roundtrip();
  closeSync(writeFd);
  await crash('selection');
  await until(() => system.hasHungUp(readFd));
  expect(readSync(readFd, Buffer.alloc(1))).toBe(0);
  closeSync(readFd);
  await owner.stop('SIGKILL');
});

test.each(
  fuzzSeeds('1-2').flatMap((seed) => alwaysRunning(services).map((service) => [service, seed] as const)),
)(
  'an exception at a random point of %s costs one client at most, and freezes nothing (seed %i)',
  async (service, seed) => {
    const { daemon, order, directory } = await startSabotaged();
    const users = [await openBusyWindow(), await openBusyWindow()];
    await desktop.x.move(users[0].window.id, 50, 50);
    await desktop.x.move(users[1].window.id, 400, 50);
    for (const { client } of users) client.toleratesErrors = true;
    daemon.expectComplaint(/sabotage/);
    await order(service, `throw ${1 + seededRandom(seed).below(service === 'selection' ? 60 : 400)}`);

    // These steps wait for nothing, since any of them may be the one that is lost.
    const connected = () => users.filter(({ client }) => client.connected);
    let round = 0;
    await until(async () => {
      for (const { client, window } of connected()) {
        Object.assign(window, { width: 200 + (++round % 9) }).surface.frame();
        window.draw();
        client.global('wl_data_device_manager').create_data_source().offer('text/plain');
        await desktop.x.focus(window.id).catch(() => {});
        await desktop.input.moveTo(60 + (round % 2) * 350, 60 + (round % 50));
        await desktop.input.tap('a');
        if (existsSync(join(directory, `${service}.thrown`))) return true;
      }
    }, 'the exception');
    await until(() => daemon.stderr.includes('sabotage'));
    await until(
      () => connected().length < 2 || daemon.stderr.includes('restarting') || !xServices.includes(service),
    );
    await Promise.all(users.map(({ client }) => client.roundtrip().catch(() => {})));
    await daemon.census();

    expect(connected().length).toBeGreaterThan(0);
    for (const { client } of users) expect(client.display.last('error')?.code ?? 3).toBe(3);
    for (const { work } of connected()) await work(20);
    // What the interrupted code held is lost, so the census would fail.
    await daemon.stop();
  },
);

test('a frame that meets a full table of descriptors is not the last', async () => {
  const daemon = await desktop.startDaemon();
  const window = await desktop.openToplevel(await desktop.connect());
  await untilState(window, 'activated');
  await commitFrame(window.surface);
  const { pid } = daemon.program;
  const setLimit = (soft) => new Program(['prlimit', `--pid=${pid}`, `--nofile=${soft}:`]).output();
  const open = new Set(readdirSync(`/proc/${pid}/fd`).map(Number));
  const free = Array.from({ length: 999 }, (_, fd) => fd).filter((fd) => !open.has(fd));
  daemon.expectComplaint(/Too many open files/);
  // Room for the pool's descriptor and the renderer's copy, but not for the one that goes to X.
  await setLimit(free[2]);
  window.draw(0xff00ff00);
  await until(() => daemon.stderr.includes('restarting renderer'));
  await setLimit(system.descriptorLimit());
  await untilEqual(() => desktop.x.screenPixel(window.id, 5, 5), 0x00ff00);
  await commitFrame(window.surface);
  await daemon.stop();
});

test('an actor that hangs is replaced', async () => {
  const { daemon, order } = await startSabotaged();
  const { window } = await openBusyWindow();
  await order('renderer', 'hang');
  // A hang shows once there is work to do.
  await openPopup(desktop, window);
  attach(window.surface, { width: 200, height: 150, paint: 0xff00ff00 });
  await commitFrame(window.surface);
  await untilEqual(() => desktop.x.screenPixel(window.id, 5, 5), 0x00ff00);
  expect(daemon.stderr).toBe('12to11: restarting renderer: it hung\n');
});

test('an actor whose X connection is killed is replaced', async () => {
  const { daemon } = await startSabotaged();
  const { window, work } = await openBusyWindow();
  const [counter] = await desktop.x.numbers(window.id, '_NET_WM_SYNC_REQUEST_COUNTER');
  await desktop.x.call('KillClient', counter);
  await work(1);
  expect(daemon.stderr).toBe('12to11: restarting renderer: its X connection was closed\n');
});

test('if surface crashes, the daemon ends with the reason', async () => {
  const { daemon, order } = await startSabotaged();
  daemon.expectExit();
  await order('surface', 'crash');
  expect(await daemon.program.finished()).toBe(1);
  expect(daemon.stderr).toBe('12to11: surface failed: its thread ended with status 70\n');
  expect(existsSync(daemon.socketPath)).toBe(false);
});

test('an actor that cannot start costs only its feature, is named once, and returns when it can', async () => {
  const { daemon, order, directory } = await startSabotaged();
  const { client, window, work } = await openBusyWindow();
  await order('input', 'crash always');
  await until(() => daemon.stderr.includes('cannot start'));
  await commitFrame(window.surface);
  await desktop.openToplevel(client);
  rmSync(join(directory, 'input'));
  await until(() => daemon.stderr.includes('runs again'));
  await work(1);
  expect(daemon.stderr.split('\n')).toEqual([
    '12to11: restarting input: its thread ended with status 70',
    '12to11: cannot start input: its thread ended with status 70; trying again until it works',
    '12to11: input runs again',
    '',
  ]);
});

test('while an actor starts, only the clients that need it wait', async () => {
  const { daemon, order } = await startSabotaged();
  const { work } = await openBusyWindow();
  const [gate, needy] = [join(temporaryDirectory(), 'gate'), await desktop.connect()];
  const taken = order('desktop', `wait ${gate}`);
  needy.global('ext_idle_notifier_v1');
  const answer = needy.display.sync();
  await taken;
  await work(1);
  const newcomer = await desktop.connect();
  newcomer.global('wl_output');
  await newcomer.roundtrip();
  expect(answer.all('done')).toEqual([]);
  writeFileSync(gate, '');
  await answer.next('done');
  expect(daemon.stderr).toBe('');
});
