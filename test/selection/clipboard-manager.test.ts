import { until, useDesktop } from '#test/harness/index';
import { connectDataClient } from './data-client';
import { XPeer } from './x-peer';

const desktop = useDesktop();
const forms = {
  'text/plain;charset=utf-8': 'größer',
  'text/html': '<b>größer</b>',
  'image/png': 'png',
  'image/bmp': 'bmp',
};

async function startManager() {
  const manager = await XPeer.connect(desktop);
  const requests = [];
  await manager.own({ SAVE_TARGETS: (request) => requests.push(request) }, 'CLIPBOARD_MANAGER');
  return { manager, requests };
}

test.each([
  ['just exits', () => {}],
  ['destroys its source as it exits', (source) => source.destroy()],
])('the manager is handed the copy of a program that %s', async (_, tearDown) => {
  const { manager, requests } = await startManager();
  const { client, copy } = await connectDataClient(desktop);
  const source = await copy(forms);
  await source.next('send', ({ mime_type }) => mime_type === 'text/html');
  await client.roundtrip();
  tearDown(source);
  client.flush();
  client.close();

  const request = await until(() => requests[0], 'SAVE_TARGETS');
  const pasted = async (target) => (await manager.paste(target))?.data.toString();
  expect([await pasted('UTF8_STRING'), await pasted('text/html'), await pasted('image/png')]).toEqual([
    'größer',
    '<b>größer</b>',
    'png',
  ]);
  await manager.answer(request, null);
  await (await XPeer.connect(desktop)).own({});
});

test.each([
  ['a password', true, { ...forms, 'x-kde-passwordManagerHint': 'secret' }],
  ['anything, if no manager runs', false, forms],
])('%s is neither read nor kept', async (_, hasManager, copied) => {
  const { requests } = hasManager ? await startManager() : { requests: [] };
  const watcher = await connectDataClient(desktop);
  const { client, copy } = await connectDataClient(desktop);
  const source = await copy(copied);
  await watcher.offerOf('text/html');
  await client.roundtrip();
  client.close();
  await watcher.emptied();
  expect([source.all('send'), requests]).toEqual([[], []]);
});

test('a copy that its program has cleared stays cleared', async () => {
  const { requests } = await startManager();
  const { client, copy } = await connectDataClient(desktop);
  await (await copy(forms)).next('send', ({ mime_type }) => mime_type === 'text/html');
  await copy(null);
  client.close();
  await (await connectDataClient(desktop)).client.roundtrip();
  expect([await desktop.x.selectionOwner('CLIPBOARD'), requests]).toEqual([0, []]);
});
