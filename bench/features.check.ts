// The whole machine's CPU for one use of each feature, through 12to11 and on X, at its usual size and at ten times that.
// `npm run bench:features` runs this.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startDesktop, temporaryDirectory, until, untilEqual } from '#test/harness/index';

const measuringMilliseconds = 3000;
const videoRate = 30;

/** A clock that runs for each busy core, except while that runs the benchmark itself. */
function busyMilliseconds() {
  const { user, system } = process.cpuUsage();
  const idle = cpus().reduce((sum, { times }) => sum + times.idle, 0);
  return cpus().length * performance.now() - idle - (user + system) / 1000;
}

/** `use` may return how many uses it stands for. */
async function costOf(use) {
  await use(0);
  const [before, end] = [busyMilliseconds(), performance.now() + measuringMilliseconds];
  let uses = 0;
  for (let round = 1; performance.now() < end; round++) uses += (await use(round)) ?? 1;
  return (busyMilliseconds() - before) / uses;
}

/** A desktop with `bench/twin.py` among its other windows, on Wayland or on X. */
async function openSide(isWayland: boolean, times: number) {
  const desktop = await startDesktop({
    width: 1920,
    height: 1080,
    daemon: isWayland && { args: ['-persist'] },
  });
  const { x } = desktop;
  const pick = (ours, twin) => (isWayland ? ours : twin);
  const run = (command, options = {}) => desktop[pick('runWayland', 'runX')](command, options);
  const gtk = run(['/usr/bin/python3', join(__dirname, 'twin.py')], { env: { GSK_RENDERER: 'cairo' } });
  const answer = async (cause) => void (await Promise.all([once(gtk.child.stdout, 'data'), cause()]));
  const tell = (command, number = 0) => answer(() => gtk.child.stdin.write(`${command} ${number}\n`));
  await tell('others', 10 * times - 1);
  await untilEqual(async () => (await x.numbers(x.root, '_NET_CLIENT_LIST')).length, 10 * times - 1);
  await tell('show');
  const window = await x.waitForWindow({ title: 'twin' });
  return { desktop, times, pick, run, answer, tell, window };
}

/** Each prepares, and resolves with one use, or with null where X has no such thing. */
const features = {
  'Opening and closing a window':
    ({ tell }) =>
    () =>
      tell('dialog'),
  'A menu':
    ({ tell }) =>
    () =>
      tell('menu'),
  'A resize':
    ({ tell }) =>
    (round) =>
      tell('resize', round),
  async 'A notch of scrolling'({ desktop, answer, window }) {
    await desktop.input.moveTo(300, 300, window);
    return () => answer(() => desktop.input.click(5));
  },
  async 'Typing 100 letters, or 1,000'({ desktop, times, pick, run, answer, window }) {
    const command = [
      ...pick(['wtype'], ['xdotool', 'type', '--delay', '0']),
      `${'abcd'.repeat(25 * times)}z`,
    ];
    await desktop.x.focus(window);
    return () => answer(() => run(command).output());
  },
  'A screenshot'({ pick, run }) {
    const file = join(temporaryDirectory(), 'screen.ppm');
    const command = pick(['grim', '-t', 'ppm', file], ['scrot', '-o', file]);
    return async () => void (await run(command).output());
  },
  async 'Pasting 1 MB, or 10'({ times, pick, run }) {
    const input = 'a'.repeat(1e6 * times);
    run(pick(['wl-copy', '--foreground', '-t', 'text/plain'], ['xclip', '-quiet', '-selection', 'c']), {
      input,
    });
    const command = ['sh', '-c', `${pick('wl-paste -n', 'xclip -o -selection c')} | wc -c`];
    const paste = async () => Number(await run(command).output());
    await untilEqual(paste, input.length);
    return async () => expect(await paste()).toBe(input.length);
  },
  async "A title's change, beside a task bar"({ desktop, tell, window }) {
    const client = desktop.daemon && (await desktop.connect());
    await client?.global('zwlr_foreign_toplevel_manager_v1').next('toplevel');
    return async (round) => {
      await tell('title', round);
      await until(async () => (await desktop.x.title(window)) === `title ${round}`);
    };
  },
  '`-detach` and `-attach`': ({ desktop: { daemon, display } }) =>
    daemon && (async () => void (await daemon.detach(), await daemon.attach(display))),
  async 'A frame of mpv at 360p, or 1080p'({ desktop, times, pick, run }) {
    const [width, height] = times === 1 ? [640, 360] : [1920, 1080];
    const file = join(temporaryDirectory(), 'noise.yuv');
    writeFileSync(file, randomBytes(width * height * 1.5 * 8));
    const raw = Object.entries({ w: width, h: height, fps: videoRate }).map(
      ([name, value]) => `--demuxer-rawvideo-${name}=${value}`,
    );
    const options = [
      '--no-config',
      '--no-osc',
      '--no-border',
      '--loop',
      '--title=video',
      '--demuxer=rawvideo',
    ];
    run(['mpv', `--vo=${pick('wlshm', 'x11')}`, ...options, ...raw, file]);
    await desktop.x.waitForWindow({ title: 'video' });
    return () => sleep(1000, videoRate);
  },
};

const table = new Map(Object.keys(features).map((name) => [name, []]));

test.each([
  [1, '12to11'],
  [1, 'X'],
  [10, '12to11'],
  [10, 'X'],
])(
  '%i times the usual size, on %s',
  async (times, name) => {
    const side = await openSide(name !== 'X', times);
    for (const [feature, prepare] of Object.entries(features)) {
      const use = await prepare(side);
      table.get(feature).push(use ? (await costOf(use)).toFixed(1) : '');
    }
  },
  600_000,
);

afterAll(() => process.stdout.write([...table].map((row) => `| ${row.flat().join(' | ')} |\n`).join('')));
