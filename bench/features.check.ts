// The daemon's CPU for one use of each feature, among 10 windows and among 100. `npm run bench:features` runs this.
import { execFileSync } from 'node:child_process';
import { commitFrame, startDesktop, Toplevel, until, untilEqual, type Desktop } from '#test/harness/index';
import { createPopup } from '#test/windows/support';

const rounds = 5;

/** Of all its threads, those that have ended included. */
function cpuMilliseconds({ daemon }: Desktop) {
  const script = 'import sys, time; print(time.clock_gettime(~int(sys.argv[1]) << 3 | 2))';
  return (
    1000 * Number(execFileSync('python3', ['-c', script, String(daemon.program.pid)], { encoding: 'utf8' }))
  );
}

const countWindows = async ({ x }: Desktop) => (await x.numbers(x.root, '_NET_CLIENT_LIST'))?.length ?? 0;

/** Each gets a window to work with, and the number of the round. */
const features: Record<string, (desktop: Desktop, window, round: number) => Promise<unknown>> = {
  async 'Opening and closing a window'(desktop) {
    const [before, client] = [await countWindows(desktop), await desktop.connect()];
    new Toplevel(client);
    await untilEqual(() => countWindows(desktop), before + 1);
    client.close();
    await untilEqual(() => countWindows(desktop), before);
  },
  async 'A menu'(_, window) {
    const menu = createPopup(window);
    await menu.xdgSurface.next('configure');
    await commitFrame(menu.surface);
    menu.destroy();
  },
  async 'A resize'(desktop, window, round) {
    await desktop.x.call('ConfigureWindow', window.id, { width: 300 + round });
    await until(() => window.width === 300 + round);
    await commitFrame(window.surface);
  },
  'A screenshot with grim': (desktop) => desktop.runWayland(['grim', '-t', 'ppm', '/dev/null']).output(),
  'Typing 100 letters with wtype': (desktop) => desktop.runWayland(['wtype', 'abcd'.repeat(25)]).output(),
  async 'Copying and pasting a line'(desktop, _, round) {
    desktop.runWayland(['wl-copy', '--foreground', `line ${round}`]);
    const paste = () => desktop.runX(['sh', '-c', 'xclip -o -selection clipboard || true']).output();
    await until(async () => String(await paste()) === `line ${round}`);
  },
  async "A title's change, beside a task bar"(_, window, round) {
    const bar = window.client.global('zwlr_foreign_toplevel_manager_v1');
    window.toplevel.set_title(`title ${round}`);
    await until(() =>
      bar.all('toplevel').some(({ toplevel }) => toplevel.last('title')?.title === `title ${round}`),
    );
  },
  async '`-detach` and `-attach`'({ daemon, display }) {
    await daemon.detach();
    await daemon.attach(display);
  },
};

const table = new Map(Object.keys(features).map((name) => [name, []]));

test.each([10, 100])(
  'among %i windows',
  async (count) => {
    const desktop = await startDesktop({ width: 1920, height: 1080, daemon: { args: ['-persist'] } });
    const others = await desktop.connect();
    for (let opened = 1; opened < count; opened++) new Toplevel(others);
    await untilEqual(() => countWindows(desktop), count - 1);
    const window = await desktop.openToplevel(await desktop.connect());
    for (const [name, use] of Object.entries(features)) {
      const costs = [];
      for (let round = 0; round < rounds; round++) {
        const before = cpuMilliseconds(desktop);
        await use(desktop, window, round);
        await window.client.roundtrip();
        costs.push(cpuMilliseconds(desktop) - before);
      }
      const median = costs.sort((a, b) => a - b)[rounds >> 1];
      expect(median).toBeGreaterThan(0);
      table.get(name).push(median.toFixed(1));
    }
  },
  600_000,
);

afterAll(() => process.stdout.write([...table].map((row) => `| ${row.flat().join(' | ')} |\n`).join('')));
