// Measures foot through 12to11 beside xterm, both over a link like `ssh -X`. See README.md.
//
//   node bench/remote.mjs [MBIT [ROUND_TRIP_MS]]
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import x11 from 'x11';

const [megabits = 20, roundTrip = 60] = process.argv.slice(2).map(Number);
const launcher = new URL('../bin/12to11', import.meta.url).pathname;
const work = mkdtempSync(join(tmpdir(), 'remote-'));
const background = 0x2050a0;
const film = { width: 640, height: 360, rate: 30 };
const keycodes = { letters: [38, 39, 40, 41, 42, 43, 44, 45, 46], enter: 36 };
const keyCount = 60;
const started = new Set();

function start(command, env, stdio = 'ignore') {
  const child = spawn(command[0], command.slice(1), { env: { ...process.env, ...env }, stdio });
  started.add(child.on('exit', () => started.delete(child)));
  return child;
}

async function stop(child) {
  if (child.kill()) await once(child, 'exit');
}

async function until(what, condition) {
  for (const end = performance.now() + 30_000; performance.now() < end; await sleep(1)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`gave up waiting for ${what}`);
}

const percentile = (samples, share) => samples.toSorted((a, b) => a - b)[Math.floor(samples.length * share)];

// ---- The link

/** One direction. All connections share its queue, which has no limit. */
class Wire {
  bytes = 0;
  #freeAt = 0;
  #delivered = Promise.resolve();

  carry(length, deliver) {
    this.bytes += length;
    this.#freeAt = Math.max(this.#freeAt, performance.now()) + length / (megabits * 125);
    const due = this.#freeAt + roundTrip / 2;
    this.#delivered = this.#delivered.then(async () => {
      if (due > performance.now()) await sleep(due - performance.now());
      deliver();
    });
  }

  join(from, to) {
    from.on('data', (bytes) => this.carry(bytes.length, () => to.write(bytes)));
    from.on('close', () => this.carry(0, () => to.end())).on('error', () => {});
  }
}

async function openLink(number) {
  const [up, down] = [new Wire(), new Wire()];
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect(`/tmp/.X11-unix/X${number}`);
    up.join(client, upstream);
    down.join(upstream, client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { up, display: `127.0.0.1:${server.address().port - 6000}` };
}

// ---- The user's side

async function openDesktop() {
  const xvfb = 'Xvfb -displayfd 1 -screen 0 1600x1000x24 -nolisten tcp -noreset'.split(' ');
  const [line] = await once(start(xvfb, {}, ['ignore', 'pipe', 'ignore']).stdout, 'data');
  const number = Number(line);
  start(['openbox', '--startup', `touch ${work}/managed`], { DISPLAY: `:${number}` });
  await until('openbox', () => existsSync(`${work}/managed`));
  await sleep(300); // openbox can miss a window that is mapped as it starts
  const { client, screen } = await promisify(x11.createClient)({ display: `:${number}` });
  const ask = (name, ...args) => promisify(client[name]).call(client, ...args);
  const [xtest, clientList] = [
    await ask('require', 'xtest'),
    await ask('InternAtom', false, '_NET_CLIENT_LIST'),
  ];
  const [{ root }] = screen;
  const pixels = async (window, x, y, width, height) =>
    (await ask('GetImage', 2, window, x, y, width, height, 0xffffffff)).data;
  return {
    number,
    pixels,
    pixel: async (window, x, y) => (await pixels(window, x, y, 1, 1)).readUIntLE(0, 3),
    async newestWindow() {
      const { data } = await ask('GetProperty', 0, root, clientList, 0, 0, 64);
      return data.length > 0 ? data.readUInt32LE(data.length - 4) : 0;
    },
    press(keycode) {
      for (const type of [xtest.KeyPress, xtest.KeyRelease]) xtest.FakeInput(type, keycode, 0, root, 0, 0);
    },
  };
}

// ---- The programs

const script = `read line; seq 100; read line
  for i in $(seq 50); do echo $i | sha256sum; sleep 0.15; done; touch ${work}/scrolled; read line`;
const colour = background.toString(16);
const terminals = {
  foot: ['foot', '-c', '/dev/null', '-o', `colors.background=${colour}`, '-W', '80x24', 'sh', '-c', script],
  xterm: ['xterm', '-bg', `#${colour}`, '-geometry', '80x24', '-e', 'sh', '-c', script],
};

async function openTerminal(desktop, command, env) {
  const before = await desktop.newestWindow();
  const began = performance.now();
  const child = start(command, env);
  const window = await until('a terminal', async () => {
    const newest = await desktop.newestWindow();
    return (
      newest &&
      newest !== before &&
      (await desktop.pixel(newest, 200, 200).catch(() => null)) === background &&
      newest
    );
  });
  const startTime = performance.now() - began;
  await sleep(3000);
  const close = async () => {
    await stop(child);
    await until('the terminal to close', async () => (await desktop.newestWindow()) !== window);
  };
  return { window, startTime, close };
}

async function timeEchoes(desktop, window) {
  const firstLine = () => desktop.pixels(window, 0, 0, 450, 20);
  const samples = [];
  for (let key = 0; key < keyCount; key++) {
    await sleep(60 + ((key * 37) % 100));
    const before = await firstLine();
    const began = performance.now();
    desktop.press(keycodes.letters[key % keycodes.letters.length]);
    await until('an echo', async () => !before.equals(await firstLine()));
    samples.push(performance.now() - began);
  }
  return samples;
}

async function measureAlone(desktop, { up }, command, env) {
  const { window, startTime, close } = await openTerminal(desktop, command, env);
  const bytesOf = async (action) => {
    const before = up.bytes;
    await action();
    await sleep(1000);
    return up.bytes - before;
  };
  let echoes;
  const keyBytes = (await bytesOf(async () => (echoes = await timeEchoes(desktop, window)))) / keyCount;
  await bytesOf(() => desktop.press(keycodes.enter));
  const scrollBytes = await bytesOf(async () => {
    desktop.press(keycodes.enter);
    await until('the scrolling to end', () => existsSync(`${work}/scrolled`));
  });
  rmSync(`${work}/scrolled`);
  await close();
  return {
    first_window_ms: startTime,
    key_bytes: keyBytes,
    scroll_bytes: scrollBytes,
    echo_ms: percentile(echoes, 0.5),
  };
}

/** Plays noise, which nothing can shorten. The top rows of each frame hold the time at which it was made. */
async function playVideo(desktop, env) {
  const { width, height, rate } = film;
  const format = Object.entries({ w: width, h: height, fps: rate, 'mp-format': 'bgr0' });
  const player = start(
    'mpv --no-config --vo=wlshm --no-osc --untimed --no-cache --demuxer-thread=no --demuxer=rawvideo -'
      .split(' ')
      .concat(format.map(([name, value]) => `--demuxer-rawvideo-${name}=${value}`)),
    env,
    ['pipe', 'ignore', 'ignore'],
  );
  player.stdin.on('error', () => {});
  const camera = setInterval(() => {
    if (player.stdin.writableLength > 0) return;
    const stamp = Buffer.from(Uint32Array.of(performance.now()).buffer);
    player.stdin.write(randomBytes(width * height * 4).fill(stamp, 0, width * 4 * 4));
  }, 1000 / rate);
  const window = await until('the video', desktop.newestWindow);
  await sleep(3000);
  const ages = [];
  const began = performance.now();
  let shown = await desktop.pixel(window, 1, 1);
  const viewer = setInterval(async () => {
    const stamp = await desktop.pixel(window, 1, 1);
    if (stamp !== shown) ages.push(performance.now() - (shown = stamp));
  }, 10);
  return () => {
    [camera, viewer].forEach(clearInterval);
    return {
      video_fps: (ages.length * 1000) / (performance.now() - began),
      video_age_ms: percentile(ages, 0.5),
      video_age_most_ms: Math.max(...ages),
    };
  };
}

async function measureBesideVideo(desktop, command, env) {
  const { window, close } = await openTerminal(desktop, command, env);
  const echoes = await timeEchoes(desktop, window);
  await close();
  return {
    echo_beside_video_ms: percentile(echoes, 0.5),
    echo_beside_video_p95_ms: percentile(echoes, 0.95),
  };
}

// ---- The run

process.on('exit', () => {
  for (const child of [...started].reverse()) child.kill();
  rmSync(work, { recursive: true, force: true });
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const desktop = await openDesktop();
const link = await openLink(desktop.number);
const onX = { DISPLAY: link.display, WAYLAND_DISPLAY: undefined, XDG_RUNTIME_DIR: work };
const xterm = await measureAlone(desktop, link, terminals.xterm, onX);
const foot = await measureAlone(desktop, link, [launcher, ...terminals.foot], onX);

const [socket] = await once(
  start([launcher, '-printsocket'], onX, ['ignore', 'pipe', 'inherit']).stdout,
  'data',
);
const onWayland = { ...onX, DISPLAY: undefined, WAYLAND_DISPLAY: String(socket).trim() };
const endVideo = await playVideo(desktop, onWayland);
Object.assign(foot, await measureBesideVideo(desktop, terminals.foot, onWayland));
Object.assign(xterm, await measureBesideVideo(desktop, terminals.xterm, onX));
Object.assign(foot, endVideo());

const limits = {
  first_window_ms: 2000,
  key_bytes: 4000,
  scroll_bytes: 2e6,
  echo_beside_video_ms: 2 * xterm.echo_ms,
  echo_beside_video_p95_ms: 2 * xterm.echo_ms,
};
const cell = (value) => (value?.toFixed(value < 10 ? 1 : 0) ?? '').padStart(10);
const isOver = (name) => foot[name] > limits[name];
console.log(`${`${megabits} Mbit/s, ${roundTrip} ms`.padEnd(26)}    12to11     xterm     limit`);
for (const name of Object.keys(foot))
  console.log(
    name.padEnd(26) +
      [foot, xterm, limits].map((row) => cell(row[name])).join('') +
      (isOver(name) ? '  OVER' : ''),
  );
process.exit(Object.keys(limits).some(isOver) ? 1 : 0);
