import { once } from 'node:events';
import { closeSync, constants, existsSync, mkdirSync, openSync, readSync, rmdirSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { runDaemon } from '#test/daemon/support';
import {
  attach,
  commitFrame,
  executable,
  onCleanUp,
  Program,
  temporaryDirectory,
  until,
  untilEqual,
  useDesktop,
  WaylandClient,
} from '#test/harness/index';

const desktop = useDesktop({ windowManager: 'none', daemon: false });

/** A display whose requests travel at no more than `link.bytesPerTick`, for each connection. */
async function startSlowLink() {
  const link = { bytesPerTick: Infinity, display: `:${51_000 + (process.pid % 8000)}` };
  const server = createServer((client) => {
    const upstream = connect(`/tmp/.X11-unix/X${desktop.display.slice(1)}`);
    client.on('data', (bytes) => {
      upstream.write(bytes);
      if (link.bytesPerTick === Infinity) return;
      client.pause();
      setTimeout(() => client.resume(), (100 * bytes.length) / link.bytesPerTick);
    });
    upstream.pipe(client);
    client.on('error', () => {}).on('close', () => upstream.destroy());
    upstream.on('error', () => {}).on('close', () => client.destroy());
  });
  await once(server.listen(`/tmp/.X11-unix/X${link.display.slice(1)}`), 'listening');
  onCleanUp(() => void server.close());
  return link;
}

test('a frame that takes seven seconds to send is no hang', async () => {
  const link = await startSlowLink();
  const daemon = await desktop.startDaemon({ env: { DISPLAY: link.display } });
  const [width, height] = [1000, 700];
  const window = await desktop.openToplevel(await desktop.connect(), { width, height });
  await commitFrame(window.surface);
  window.followsConfigures = false;
  link.bytesPerTick = (width * height * 4) / 70;
  const paint = (x: number, y: number) => 0xff000000 | (x * 7919 + y * y * 104_729);
  attach(window.surface, { width, height, paint });
  await commitFrame(window.surface);
  await untilEqual(
    () => desktop.x.screenPixel(window.id, width - 1, height - 1),
    paint(width - 1, height - 1) & 0xffffff,
  );
  expect(daemon.stderr).toBe('');
});

test('while nobody reads the log, clients are served, and the lines that were dropped are counted', async () => {
  const directory = temporaryDirectory();
  const pipe = join(directory, 'log');
  await new Program(['mkfifo', pipe]).output();
  const reader = openSync(pipe, constants.O_RDWR | constants.O_NONBLOCK);
  onCleanUp(() => closeSync(reader));
  const env = { DISPLAY: desktop.display, XDG_RUNTIME_DIR: directory, WAYLAND_DEBUG: 'server' };
  await new Program(['sh', '-c', 'exec "$0" -printsocket 2>log', executable], {
    env,
    cwd: directory,
  }).printed(/\n/);
  const client = await WaylandClient.connect(join(directory, 'wayland-1'));
  const window = await desktop.openToplevel(client);
  const titles = 1000;
  for (let count = 0; count < titles; count++) window.toplevel.set_title('x'.repeat(2000));
  window.draw(0xff00ff00);
  await commitFrame(window.surface);

  let log = '';
  const block = Buffer.alloc(1 << 16);
  const [, dropped] = await until(() => {
    log += block.toString('latin1', 0, readSync(reader, block));
    return /^12to11: lines dropped while the log was not read: (\d+)$/m.exec(log);
  });
  const kept = log.split('set_title("xxx').length - 1;
  expect(kept).toBeLessThan(titles);
  expect(kept + Number(dropped)).toBeGreaterThanOrEqual(titles);
});

test('it reloads after the directory that it started in has been removed', async () => {
  const directory = temporaryDirectory();
  const cwd = join(directory, 'here');
  mkdirSync(cwd);
  const env = { DISPLAY: desktop.display, XDG_RUNTIME_DIR: directory, DEBUG: '12to11:renderer' };
  const daemon = new Program([executable, '-printsocket'], { env, cwd });
  await daemon.printed(/\n/);
  const window = await desktop.openToplevel(await WaylandClient.connect(join(directory, 'wayland-1')));
  rmdirSync(cwd);
  daemon.signal('SIGHUP');
  await daemon.until(() => daemon.stderr.split('renderer ready').length === 3);
  window.draw(0xff00ff00);
  await untilEqual(() => desktop.x.screenPixel(window.id, 5, 5), 0x00ff00);
});

test('it leaves a socket alone that another daemon has made under its name', async () => {
  const first = runDaemon(desktop.display, ['-printsocket']);
  await first.printed(/\n/);
  const path = join(first.directory, 'wayland-1');
  for (const file of [path, `${path}.lock`]) rmSync(file);
  const second = runDaemon(desktop.display, ['-printsocket'], {}, first.directory);
  await second.printed(/^wayland-1\n/);
  await first.stop();
  expect(existsSync(`${path}.lock`)).toBe(true);
  await WaylandClient.connect(path);
  expect(String(await runDaemon(undefined, ['-list'], {}, first.directory).output())).toContain(
    ` ${second.pid} `,
  );
});

test('objects that end without a request free their ids when their surface is destroyed', async () => {
  await desktop.startDaemon();
  const client = await desktop.connect();
  const compositor = client.global('wl_compositor');
  const parent = compositor.create_surface();
  const ways = {
    pending: () => {},
    committed: (surface) => surface.commit(),
    cached: (surface) => {
      const role = client.global('wl_subcompositor').get_subsurface(surface, parent);
      surface.commit();
      return role;
    },
    carried: (surface) => {
      const role = ways.cached(surface);
      parent.commit();
      return role;
    },
  };
  const orphans = Object.values(ways).flatMap((prepare) => {
    const surface = compositor.create_surface();
    const objects = [surface.frame(), client.global('wp_presentation').feedback(surface)];
    prepare(surface)?.destroy();
    surface.destroy();
    return objects;
  });
  await client.roundtrip();
  const freed = client.display.all('delete_id').map(({ id }) => id);
  expect(orphans.filter(({ id }) => !freed.includes(id)).map(String)).toEqual([]);
  expect(
    orphans.flatMap((orphan) => (orphan.interfaceName === 'wl_callback' ? orphan.all('done') : [])),
  ).toEqual([]);
});
