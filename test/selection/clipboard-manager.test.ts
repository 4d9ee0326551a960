import { join } from 'node:path';
import { packageRoot } from '#shared/native/load-addon';
import { until, untilEqual, useDesktop } from '#test/harness/index';
import { connectDataClient } from './data-client';
import { XPeer } from './x-peer';

const desktop = useDesktop();
const text = 'text/plain;charset=utf-8';
const forms = {
  [text]: 'größer',
  'text/html': '<b>größer</b>',
  'image/png': 'png',
  'image/bmp': 'bmp',
};

async function connectProgram(size = 100) {
  const program = await connectDataClient(desktop);
  await desktop.openToplevel(program.client, { width: size, height: size });
  return program;
}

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
  const { client, copy } = await connectProgram();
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
    undefined,
  ]);
  await manager.answer(request, null);
  await (await XPeer.connect(desktop)).own({});
});

test.each([
  ['a password', true, { ...forms, 'x-kde-passwordManagerHint': 'secret' }, 100],
  ['anything, if no manager runs', false, forms, 100],
  ['the copy of a tool whose window is one pixel', true, forms, 1],
  ['a drawing', true, { 'image/svg+xml': '', 'image/png': '', 'text/plain': '', 'text/html': '' }, 100],
])('%s is neither read nor kept', async (_, hasManager, copied, size) => {
  const { requests } = hasManager ? await startManager() : { requests: [] };
  const watcher = await connectDataClient(desktop);
  const { client, copy } = await connectProgram(size);
  const source = await copy(copied);
  await watcher.offerOf('text/html');
  await client.roundtrip();
  client.close();
  await watcher.emptied();
  expect([source.all('send'), requests]).toEqual([[], []]);
});

test("a screenshot's image is read in one form, and kept", async () => {
  const { manager, requests } = await startManager();
  const { client, copy } = await connectProgram();
  const source = await copy({ 'image/bmp': 'bmp', 'image/png': 'png', 'image/jpeg': 'jpeg' });
  await source.next('send');
  await client.roundtrip();
  client.close();
  const request = await until(() => requests[0], 'SAVE_TARGETS');
  expect(String((await manager.paste('image/png')).data)).toBe('png');
  expect(await manager.paste('image/bmp')).toBeNull();
  await manager.answer(request, null);
  await (await XPeer.connect(desktop)).own({});
});

test('a copy that its program has cleared stays cleared', async () => {
  const { requests } = await startManager();
  const { client, copy } = await connectProgram();
  await (await copy(forms)).next('send', ({ mime_type }) => mime_type === 'text/html');
  await copy(null);
  client.close();
  await (await connectDataClient(desktop)).client.roundtrip();
  expect([await desktop.x.selectionOwner('CLIPBOARD'), requests]).toEqual([0, []]);
});

test('12to11 COMMAND stays until the manager has what the command copied', async () => {
  const { manager, requests } = await startManager();
  const script = `import gi; gi.require_versions({'Gdk': '3.0', 'Gtk': '3.0'})
from gi.repository import Gdk, Gtk
window = Gtk.Window(title='copier')
window.connect('key-press-event', lambda *_: Gtk.Clipboard.get(Gdk.SELECTION_CLIPBOARD).set_text('kept', -1))
window.connect('destroy', Gtk.main_quit)
window.show_all(); Gtk.main()`;
  const command = desktop.runX([join(packageRoot(), 'bin/12to11'), '/usr/bin/python3', '-c', script]);
  const window = await desktop.x.waitForWindow({ title: 'copier' });
  await desktop.x.focus(window);
  await desktop.input.tap('c');
  const pasted = async () => (await manager.paste('UTF8_STRING'))?.data.toString();
  await untilEqual(pasted, 'kept');
  await desktop.x.tellWindowManager(window, '_NET_CLOSE_WINDOW', [0, 2]);
  expect(await command.exited()).toBe(0);
  const request = await until(() => requests[0], 'SAVE_TARGETS');
  expect(await pasted()).toBe('kept');
  await manager.answer(request, null);
  await untilEqual(() => desktop.x.selectionOwner('CLIPBOARD'), 0);
});
