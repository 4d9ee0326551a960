import { handleTitled } from '#test/desktop/task-bar';
import { untilEqual, useDesktop } from '#test/harness/index';
import { RandomClient, seededRandom } from './random-client';
import { fuzzSeeds } from './seeds';

const seeds = fuzzSeeds('1-6');
const requestsPerSeed = 1500;

describe.each([
  ['openbox', {}],
  ['xfwm4', { windowManager: 'xfwm4' }],
])('under %s', (name, options) => {
  const desktop = useDesktop({ width: 640, height: 480, ...options });

  async function startClient(random) {
    const client = await desktop.connect();
    const fuzzer = new RandomClient(client, random);
    const window = await desktop.openToplevel(client, { width: 120, height: 96 });
    window.followsConfigures = random.below(2) === 0;
    fuzzer.adopt(window);
    await desktop.input.moveTo(30, 30, window.id);
    client.toleratesErrors = true;
    return fuzzer;
  }

  function actAsUser({ below, pick }) {
    const { input } = desktop;
    return pick([
      () => input.moveBy(below(41) - 20, below(41) - 20),
      () => input.press(),
      () => input.release(),
      () => input.tap('a'),
      () => input.click(6),
    ])();
  }

  // Each test also fails if the daemon logs an internal error or an X error, or keeps anything.
  test.each(seeds.filter((seed) => (seed % 3 === 0) === (name === 'xfwm4')))(
    'seed %i: random requests cost only their senders',
    async (seed) => {
      const random = seededRandom(seed);
      const bystander = await desktop.openToplevel(await desktop.connect());
      const fuzzers = [await startClient(random), await startClient(random)];
      for (let sent = 0; sent < requestsPerSeed;) {
        const index = random.below(fuzzers.length);
        const { client } = fuzzers[index];
        for (let count = 1 + random.below(12); count > 0; count--, sent++) fuzzers[index].step();
        if (
          await client.roundtrip().then(
            () => random.below(60) > 0,
            () => false,
          )
        ) {
          await actAsUser(random);
        } else {
          client.close();
          await desktop.input.releaseAll();
          fuzzers[index] = await startClient(random);
        }
      }
      await desktop.input.releaseAll();
      for (const { client } of fuzzers) client.close();
      // As a task bar, a client may ask the window manager for anything until it has gone.
      await untilEqual(() => desktop.x.numbers(desktop.x.root, '_NET_CLIENT_LIST'), [bystander.id]);
      // It may have minimized the bystander, or left its workspace.
      const taskBar = bystander.client.global('zwlr_foreign_toplevel_manager_v1');
      (await handleTitled(taskBar, bystander.title)).activate(bystander.client.global('wl_seat'));
      await untilEqual(() => desktop.x.focusedWindow(), bystander.id);
      bystander.draw(0xff00ff00);
      await untilEqual(() => desktop.x.pixel(bystander.id, 5, 5).then((pixel) => pixel & 0xffffff), 0x00ff00);
    },
  );
});
