import { join } from 'node:path';
import { until, untilEqual, useDesktop } from '#test/harness/index';
import { connectDataClient, openPaste, paste } from './data-client';
import { XPeer } from './x-peer';

const desktop = useDesktop();
const text = 'text/plain;charset=utf-8';
const settled = () => untilEqual(async () => (await desktop.daemon.census())['selection.transfersFromX'], 0);

/** An X owner that answers for its text only when the test says so. */
async function slowOwner() {
  const peer = await XPeer.connect(desktop);
  const requests = [];
  const asked = await peer.own({
    TIMESTAMP: null,
    'image/png': null,
    UTF8_STRING: (one) => requests.push(one),
  });
  const answer = async (value) => peer.answer(await until(() => requests.shift()), ['UTF8_STRING', value]);
  return { peer, asked, answer };
}

async function focusGame() {
  const game = desktop.runWayland(['/usr/bin/python3', join(__dirname, 'sdl-paster.py')], {
    env: { SDL_VIDEODRIVER: 'wayland', SDL_NO_SIGNAL_HANDLERS: '1' },
  });
  await desktop.x.focus(await desktop.x.waitForWindow({ title: 'game' }));
  return game;
}

test("SDL pastes a slow owner's text, and no other type is asked for", async () => {
  const peer = await XPeer.connect(desktop);
  const answerLate = (request) =>
    setTimeout(() => peer.answer(request, ['UTF8_STRING', 'server']).catch(() => {}), 30);
  const asked = await peer.own({ 'image/png': null, UTF8_STRING: answerLate });
  const game = await focusGame();
  await until(() => asked.length === 2, 'the text to be asked for before any paste');
  // On a busy machine even data that is at hand can miss SDL's 14 ms.
  await game.until(async () => {
    await settled();
    await desktop.input.tap('v');
    return game.stdout.includes('pasted <server>');
  }, 'the paste');
  expect(new Set(asked.map(({ target }) => target))).toEqual(new Set(['TARGETS', 'UTF8_STRING']));
});

test.each(['X', 'Wayland'])(
  'a copy for one paste that was read for SDL is pasted once in %s',
  async (side) => {
    const reader = await XPeer.connect(desktop);
    const watcher = await connectDataClient(desktop, 'ext_data_control_manager_v1');
    const { peer, answer } = await slowOwner();
    await focusGame();
    await answer('swordfish');
    peer.x.close();
    await until(async () => ![0, peer.window].includes(await desktop.x.selectionOwner('CLIPBOARD')));
    await watcher.client.roundtrip();
    await watcher.offerOf(text);
    const pasted =
      side === 'X'
        ? (await reader.paste('UTF8_STRING')).data
        : await desktop.runWayland(['wl-paste', '-n']).output();
    expect(String(pasted)).toBe('swordfish');
    expect((await reader.paste('UTF8_STRING'))?.data ?? []).toHaveLength(0);
    await watcher.emptied();
    await untilEqual(() => desktop.x.selectionOwner('CLIPBOARD'), 0);
  },
);

test('nothing is read for another program, until it leaves before its paste has come', async () => {
  const { client, offerOf } = await connectDataClient(desktop);
  const keyboard = client.global('wl_seat').get_keyboard();
  await desktop.openToplevel(client);
  await keyboard.next('enter');
  const { asked, answer } = await slowOwner();
  const offer = await offerOf(text);
  await settled();
  expect(asked.map(({ target }) => target)).toEqual(['TARGETS']);

  openPaste(offer, text).destroy();
  await answer('too late');
  await answer('in time');
  await settled();
  expect(String(await paste(offer, text))).toBe('in time');
});
