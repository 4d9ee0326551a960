// After the first window, the daemon draws frames of its own to warm their path. Nobody may notice.
import { commandOf } from '#shared/processes';
import { eventMask, until, useDesktop } from '#test/harness/index';
import { CompilerTuning } from '../../services/supervisor/compiler-tuning';

const env = { DEBUG: '12to11:supervisor' };
const ending = /the rehearsal is over.*/;
// Only a Node whose compiler we tune has one.
const describeRehearsal = new CompilerTuning().applies ? describe : describe.skip;

describeRehearsal.each([
  ['openbox', 'picture'],
  ['openbox', 'egl'],
  ['mutter', 'picture'],
  ['none', 'picture'],
] as const)('with the window manager %s and the renderer %s', (windowManager, RENDERER) => {
  const desktop = useDesktop({ windowManager, daemon: { env: { ...env, RENDERER } } });

  test('it runs to its end without mapping a window or disturbing the real one', async () => {
    const { x, daemon } = desktop;
    await x.call('ChangeWindowAttributes', x.root, { eventMask: eventMask.SubstructureNotify });
    const window = await desktop.openToplevel(await desktop.connect(), { paint: 0xff336699 });
    const mapped = () => x.events.filter(({ name }) => name === 'MapNotify').map(({ wid }) => wid);
    await x.sync();
    const before = mapped();
    expect((await until(() => ending.exec(daemon.stderr)))[0]).toBe('the rehearsal is over');
    await x.sync();
    expect(mapped()).toEqual(before);
    expect(before).not.toEqual([]);
    expect(await x.screenPixel(window.id, 5, 5)).toBe(0x336699);
  });
});

describeRehearsal('while it runs', () => {
  const desktop = useDesktop({ daemon: false });

  /** Stops X in the middle of it, so that it can't end by itself. */
  async function interrupt() {
    const daemon = await desktop.startDaemon({ env });
    const client = await desktop.connect();
    await desktop.openToplevel(client);
    await until(async () => (await daemon.census())['protocol-gateway.clients'] > 1);
    await desktop.server.program.freeze();
    return { daemon, client, thaw: () => desktop.server.program.signal('SIGCONT') };
  }

  test('-list names only the programs', async () => {
    const { daemon, thaw } = await interrupt();
    const table = String(await daemon.run(['-list']).output().finally(thaw));
    expect(table.trim().split('\n')[1].split(/ +/).slice(4)).toEqual([commandOf(process.pid)]);
  });

  test('it ends when the last program leaves', async () => {
    const { daemon, client, thaw } = await interrupt();
    client.close();
    expect((await until(() => ending.exec(daemon.stderr)).finally(thaw))[0]).toMatch(/over early/);
  });
});
