import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as dawdle } from 'node:timers/promises';
import { memoryFile, until, untilEqual, useDesktop, wire } from '#test/harness/index';
import { connectDataClient, fingerprint, noise, openPaste, paste, readAll, typesOf } from './data-client';
import { XPeer } from './x-peer';

const desktop = useDesktop({ windowManager: 'none' });
const binary = 'application/octet-stream';
const utf8Text = 'text/plain;charset=utf-8';
const MiB = 1 << 20;
/** What one X request holds without BIG-REQUESTS. */
const requestBytes = 0xffff * 4 - 24;

beforeEach(() =>
  untilEqual(
    () => Promise.all(['CLIPBOARD', 'PRIMARY'].map((name) => desktop.x.selectionOwner(name))),
    [0, 0],
  ),
);

/** Resolves once both sides know of the copy. */
async function copyWith(run, command, input, selection = 'CLIPBOARD') {
  const { client, device } = await connectDataClient(desktop, 'ext_data_control_manager_v1');
  device.forget();
  const before = await desktop.x.selectionOwner(selection);
  const program = desktop[run](command, { input });
  await until(async () => ![0, before].includes(await desktop.x.selectionOwner(selection)));
  await device.next(selection === 'PRIMARY' ? 'primary_selection' : 'selection', ({ id }) => id !== null);
  client.close();
  return program;
}
const xclipCopy = (input, ...args) =>
  copyWith('runX', ['xclip', '-quiet', '-selection', 'clipboard', ...args], input);
const wlCopy = (input, ...args) => copyWith('runWayland', ['wl-copy', '--foreground', ...args], input);
const count = async (gauge) => (await desktop.daemon.census())[`selection.${gauge}`];
const xclipPaste = (...args) => desktop.runX(['xclip', '-o', '-selection', 'clipboard', ...args]).output();
const wlPaste = (...args) => desktop.runWayland(['wl-paste', '-n', ...args]).output();

describe('real programs', () => {
  const sizes = [
    0,
    1,
    4097,
    requestBytes - 1,
    requestBytes,
    requestBytes + 1,
    2 * requestBytes,
    MiB - 1,
    MiB + 1,
    20 * MiB,
  ];

  test.each(sizes)('%d bytes cross each way between wl-clipboard and xclip', async (size) => {
    const data = noise(size);
    await wlCopy(data, '-t', binary);
    expect(fingerprint(await xclipPaste('-t', binary))).toBe(fingerprint(data));
    await xclipCopy(data, '-t', 'image/png');
    expect(fingerprint(await wlPaste('-t', 'image/png'))).toBe(fingerprint(data));
  });

  test.each([1, 300, 40_000])(
    '%d lines of PRIMARY cross each way between wl-clipboard and xsel',
    async (lines) => {
      const text = Array.from({ length: lines }, (_, line) => `${line} naïve 日本語 🙂\n`).join('');
      const expected = fingerprint(Buffer.from(text));
      await copyWith(
        'runWayland',
        ['wl-copy', '--foreground', '--primary', '-t', 'text/plain'],
        text,
        'PRIMARY',
      );
      expect(fingerprint(await desktop.runX(['xsel', '-o']).output())).toBe(expected);
      await copyWith('runX', ['xsel', '-i', '--nodetach'], text, 'PRIMARY');
      expect(fingerprint(await wlPaste('--primary'))).toBe(expected);
      expect(fingerprint(await wlPaste('--primary', '-t', 'text/plain'))).toBe(expected);
    },
  );

  test('an owner that was there before the daemon is found', async () => {
    await xclipCopy('earlier');
    await desktop.startDaemon();
    await (await connectDataClient(desktop)).offerOf('text/plain');
    expect(String(await wlPaste())).toBe('earlier');
  });

  test("clearing from Wayland ends an X program's ownership, and its exit empties Wayland's", async () => {
    const watcher = await connectDataClient(desktop);
    const cleared = await xclipCopy('one');
    await watcher.offerOf('text/plain');
    await desktop.runWayland(['wl-copy', '--clear']).output();
    await cleared.exited();
    const killed = await xclipCopy('two');
    await watcher.offerOf('text/plain');
    await killed.stop();
    await watcher.emptied();
  });

  test('pastes from xclip overlap, even behind a reader that has stopped', async () => {
    const data = noise(3 * MiB);
    await xclipCopy(data, '-t', binary);
    const { client, offerOf } = await connectDataClient(desktop);
    const offer = await offerOf(binary);
    const [late, abandoned] = [openPaste(offer, binary), openPaste(offer, binary)];
    const others = [paste(offer, binary), paste(offer, binary)];
    await client.roundtrip();
    await dawdle(800);
    abandoned.destroy();
    const results = await Promise.all([readAll(late), ...others]);
    expect(results.map(fingerprint)).toEqual(Array(3).fill(fingerprint(data)));
  });

  test('200 MiB crosses each way in under 32 MiB', async () => {
    const { pid } = (await desktop.startDaemon()).program;
    const kibibytes = (field) =>
      Number(readFileSync(`/proc/${pid}/status`, 'utf8').match(`${field}:\\s*(\\d+)`)[1]);
    const before = kibibytes('VmRSS');
    const zeros = `head -c ${200 * MiB} /dev/zero`;
    const count = async (program) => Number(await program.output());
    await copyWith('runWayland', ['sh', '-c', `${zeros} | wl-copy --foreground -t a/b`], '');
    expect(await count(desktop.runX(['sh', '-c', 'xclip -o -selection clipboard -t a/b | wc -c']))).toBe(
      200 * MiB,
    );
    await copyWith('runX', ['sh', '-c', `${zeros} | xclip -quiet -selection clipboard -t c/d`], '');
    expect(await count(desktop.runWayland(['sh', '-c', 'wl-paste -n -t c/d | wc -c']))).toBe(200 * MiB);
    expect((kibibytes('VmHWM') - before) / 1024).toBeLessThan(32);
  });
});

describe("a Wayland program's copy, to X", () => {
  async function copied(forms) {
    const copier = await connectDataClient(desktop);
    const source = await copier.copy(forms);
    return { ...copier, source, peer: await XPeer.connect(desktop) };
  }

  test('TARGETS has each type and each form of text, and other targets are refused', async () => {
    const { peer } = await copied({ 'text/plain;charset=UTF-8': 'x', 'a/é': 'y' });
    await peer.request('TARGETS');
    expect((await peer.x.atoms(peer.window, 'DATA')).sort()).toEqual(
      [
        'TARGETS',
        'TIMESTAMP',
        'MULTIPLE',
        'UTF8_STRING',
        'STRING',
        'TEXT',
        'COMPOUND_TEXT',
        'text/plain',
        utf8Text,
        'text/plain;charset=UTF-8',
        'a/Ã©',
      ].sort(),
    );
    expect(String((await peer.paste('a/Ã©')).data)).toBe('y');
    expect(await peer.request('image/png')).toBeNull();
  });

  test.each([
    ['UTF8_STRING', 'UTF8_STRING', 'caf\xc3\xa9 \xe2\x82\xac'],
    ['TEXT', 'UTF8_STRING', 'caf\xc3\xa9 \xe2\x82\xac'],
    ['STRING', 'STRING', 'caf\xe9 ?'],
    ['COMPOUND_TEXT', 'COMPOUND_TEXT', 'caf\xe9 \x1b%G\xe2\x82\xac\x1b%@'],
    ['TEXT/Plain; Charset="ISO-8859-1"', 'TEXT/Plain; Charset="ISO-8859-1"', 'caf\xe9 ?'],
  ])('%s comes in its own encoding', async (target, type, bytes) => {
    const { peer } = await copied({ [utf8Text]: 'café €', STRING: 'café €' });
    expect(await peer.paste(target)).toMatchObject({ type, format: 8, data: Buffer.from(bytes, 'latin1') });
  });

  test('a large text is converted across chunk borders', async () => {
    const { peer } = await copied({ [utf8Text]: 'aé€'.repeat(300_000) });
    const expected = Buffer.from('aé?'.repeat(300_000), 'latin1');
    expect(fingerprint((await peer.paste('STRING')).data)).toBe(fingerprint(expected));
  });

  test('TIMESTAMP is a real time, and a request from before it is refused', async () => {
    const peer = await XPeer.connect(desktop);
    const before = await peer.now();
    await copied({ 'a/b': 'x' });
    const { type, data } = await peer.paste('TIMESTAMP');
    const [time] = wire.words(data);
    expect(type).toBe('INTEGER');
    expect(time).toBeGreaterThanOrEqual(before);
    expect(time).toBeLessThanOrEqual(await peer.now());
    expect(await peer.request('a/b', { time: time - 1 })).toBeNull();
    expect(await peer.request('a/b', { time })).toBe('DATA');
  });

  test('a requestor that names no property gets the target as one', async () => {
    const { peer } = await copied({ 'a/b': 'x' });
    expect(await peer.request('a/b', { property: null })).toBe('a/b');
  });

  test('MULTIPLE without a property is refused', async () => {
    const { peer } = await copied({ 'a/b': 'x' });
    await peer.x.setProperty(peer.window, 'MULTIPLE', 'ATOM_PAIR', ['a/b', 'A']);
    expect(await peer.request('MULTIPLE', { property: null })).toBeNull();
  });

  test.each([0, 0x1fffffff])(
    'MULTIPLE refuses a pair whose property is %i, which is no atom',
    async (property) => {
      const { peer } = await copied({ 'a/b': 'x' });
      await peer.x.setProperty(peer.window, 'DATA', 'ATOM_PAIR', ['a/b', property, 'a/b', 'A']);
      expect(await peer.request('MULTIPLE')).toBe('DATA');
      expect(await peer.x.numbers(peer.window, 'DATA')).toEqual([
        0,
        property,
        await peer.x.atom('a/b'),
        await peer.x.atom('A'),
      ]);
      expect(String((await peer.collect('A')).data)).toBe('x');
    },
  );

  test('requests that differ only in their property are answered in order', async () => {
    const streams = [];
    const { peer } = await copied({ 'a/b': (stream) => streams.push(stream) });
    for (const property of ['FIRST', 'SECOND']) await peer.ask('a/b', { property });
    await until(() => streams.length === 2);
    const finish = (stream) => stream.end('x', () => stream.destroy());
    finish(streams[1]);
    await until(() => peer.x.property(peer.window, 'SECOND'));
    finish(streams[0]);
    expect([await peer.reply(), await peer.reply()]).toEqual(['FIRST', 'SECOND']);
  });

  test('MULTIPLE converts each pair, large ones too, from a source that writes one at a time', async () => {
    const data = noise(2 * MiB);
    await wlCopy(data, '-t', 'text/plain');
    const peer = await XPeer.connect(desktop);
    await peer.x.setProperty(peer.window, 'DATA', 'ATOM_PAIR', [
      'text/plain',
      'A',
      'a/missing',
      'B',
      'UTF8_STRING',
      'C',
      'TIMESTAMP',
      'D',
    ]);
    expect(await peer.request('MULTIPLE')).toBe('DATA');
    expect(await peer.x.atoms(peer.window, 'DATA')).toEqual([
      'text/plain',
      'A',
      null,
      'B',
      'UTF8_STRING',
      'C',
      'TIMESTAMP',
      'D',
    ]);
    for (const property of ['A', 'C'])
      expect(fingerprint((await peer.collect(property)).data)).toBe(fingerprint(data));
    expect((await peer.collect('D')).type).toBe('INTEGER');
  });

  test('a requestor that has stopped holds the source back, and holds up nobody else', async () => {
    const data = noise(4 * MiB);
    const streams = [];
    const { peer } = await copied({
      [binary]: (stream) => streams.push(stream.end(data, () => stream.destroy())),
    });
    await peer.request(binary);
    expect(fingerprint(await xclipPaste('-t', binary))).toBe(fingerprint(data));
    expect(streams[0].writableFinished).toBe(false);
    expect(fingerprint((await peer.collect('DATA', () => dawdle(20))).data)).toBe(fingerprint(data));
  });

  test("a requestor's death closes the source's pipe", async () => {
    let pipe;
    const { peer } = await copied({ [binary]: (stream) => (pipe = stream).write(noise(4 * MiB)) });
    await peer.request(binary);
    peer.x.close();
    await untilEqual(() => pipe.errored?.code, 'EPIPE');
  });

  test('a program with a window that dies before its data has ended is not pasted', async () => {
    let pipe;
    const { peer, client } = await copied({ 'a/b': (stream) => (pipe = stream).write('half') });
    await desktop.openToplevel(client);
    await peer.ask('a/b');
    await until(() => pipe);
    client.close();
    await untilEqual(() => desktop.x.selectionOwner('CLIPBOARD'), 0);
    pipe.destroy();
    expect(await peer.reply()).toBeNull();
  });

  test('a tool that dies midway ends the transfer', async () => {
    const data = noise(4 * MiB);
    const copier = await wlCopy(data, '-t', binary);
    const peer = await XPeer.connect(desktop);
    await peer.request(binary);
    await copier.stop('SIGKILL');
    const received = (await peer.collect()).data;
    expect(received.length).toBeLessThan(data.length);
    expect(fingerprint(received)).toBe(fingerprint(data.subarray(0, received.length)));
  });

  test('a clipboard manager that takes it over keeps it, and nothing echoes', async () => {
    const { peer, source, client, device, offerOf } = await copied({ [utf8Text]: 'saved' });
    const { data } = await peer.paste('UTF8_STRING');
    const asked = await peer.own({ UTF8_STRING: ['UTF8_STRING', data] });
    await source.next('cancelled');
    source.destroy();
    expect(String(await paste(await offerOf('UTF8_STRING'), utf8Text))).toBe('saved');
    await client.roundtrip();
    expect(await desktop.x.selectionOwner('CLIPBOARD')).toBe(peer.window);
    expect(device.all('data_offer')).toHaveLength(2);
    expect(asked.map(({ target }) => target)).toEqual(['TARGETS', 'UTF8_STRING']);
    expect(asked.map(({ time }) => time)).not.toContain(0);
  });

  test('a source that ends while an X program is taking over does not disown it', async () => {
    const { peer, source, client, offerOf } = await copied({ 'a/old': '' });
    const requests = [];
    await peer.own({ TARGETS: (request) => requests.push(request) });
    await until(() => requests.length > 0);
    source.destroy();
    await client.roundtrip();
    expect(await desktop.x.selectionOwner('CLIPBOARD')).toBe(peer.window);
    const answering = setInterval(
      () => requests.splice(0).forEach((one) => peer.answer(one, ['ATOM', ['a/new']])),
      5,
    );
    await offerOf('a/new').finally(() => clearInterval(answering));
  });
});

describe("an X program's copy, to Wayland", () => {
  async function offered(forms, mimeType) {
    const peer = await XPeer.connect(desktop);
    await peer.own(forms);
    return { peer, offer: await (await connectDataClient(desktop)).offerOf(mimeType) };
  }
  const latin1 = (text) => Buffer.from(text, 'latin1');

  test('its data types are offered, with the usual forms of text', async () => {
    const { offer } = await offered(
      { TIMESTAMP: null, SAVE_TARGETS: null, 'text/html': null, STRING: null },
      'STRING',
    );
    expect(typesOf(offer).sort()).toEqual(
      ['text/html', utf8Text, 'text/plain', 'UTF8_STRING', 'COMPOUND_TEXT', 'TEXT', 'STRING'].sort(),
    );
    expect(await paste(offer, 'text/html')).toHaveLength(0);
  });

  test.each([
    ['STRING', { STRING: ['STRING', latin1('Grüße')] }, 'Grüße'],
    ['no TARGETS', { TARGETS: null, STRING: ['STRING', latin1('Grüße')] }, 'Grüße'],
    ['TEXT as COMPOUND_TEXT', { TEXT: ['COMPOUND_TEXT', latin1('é\x1b-L\xd4\xd0\x1b$(BF|K\\')] }, 'éда日本'],
    ['UTF-16', { 'text/plain;charset=UTF-16': ['text/plain', Buffer.from('\ufeff🙂é', 'utf16le')] }, '🙂é'],
    ['the best of several', { STRING: ['STRING', '?'], UTF8_STRING: ['UTF8_STRING', '€'] }, '€'],
  ])('%s is pasted as UTF-8', async (_, forms, text) => {
    const { offer } = await offered(forms, utf8Text);
    expect(String(await paste(offer, utf8Text))).toBe(text);
  });

  test('it can be pasted into a file', async () => {
    const { offer } = await offered({ 'a/b': ['a/b', 'filed'] }, 'a/b');
    const file = memoryFile(0);
    offer.receive('a/b', file);
    await untilEqual(() => readFileSync(`/proc/self/fd/${file}`, 'utf8'), 'filed');
  });

  test('a slow owner that is asked twice has its second answer taken, and thrown away', async () => {
    const requests = [];
    const note = (request) => requests.push(request);
    const { peer, offer } = await offered({ 'a/1': note, 'a/2': note, 'a/3': note }, 'a/1');
    const nth = (index) => until(() => requests[index]);
    const [first, second] = [paste(offer, 'a/1'), paste(offer, 'a/2')];
    // The second paste asks early, tired of waiting, and again when its turn has come.
    const early = await nth(1);
    await peer.answer(await nth(0), ['a/1', 'one']);
    const again = await nth(2);
    await peer.answer(early, ['a/2', 'two']);
    expect((await Promise.all([first, second])).map(String)).toEqual(['one', 'two']);

    const third = paste(offer, 'a/3');
    const last = await nth(3);
    await peer.answer(again, ['INCR', [3]]);
    for (const chunk of ['two', '']) await peer.sendChunk(again, ['a/2', chunk]);
    await peer.answer(last, ['a/3', 'three']);
    expect(String(await third)).toBe('three');
  });

  async function halfSent() {
    let request;
    const { peer, offer } = await offered({ 'a/b': (one) => (request = one) }, 'a/b');
    const pasted = openPaste(offer, 'a/b');
    await peer.answer(await until(() => request), ['INCR', [100]]);
    await peer.sendChunk(request, ['a/b', 'first']);
    return { peer, pasted, send: (chunk) => peer.sendChunk(request, ['a/b', chunk]) };
  }

  test('nothing is pasted from an owner that dies midway', async () => {
    const { peer, pasted, send } = await halfSent();
    await send('second');
    peer.x.close();
    expect(String(await readAll(pasted))).toBe('');
  });

  test('while its owner pauses, a reader is kept waiting a byte at a time, and then gets all', async () => {
    const { pasted, send } = await halfSent();
    await until(() => pasted.read(0) || pasted.readableLength >= 2);
    expect(pasted.readableLength).toBeLessThan('first'.length);
    for (const chunk of [' second', '']) await send(chunk);
    expect(String(await readAll(pasted))).toBe('first second');
  });

  test('a paste that has begun does not end as if it were whole when its owner dies', async () => {
    const { peer, pasted } = await halfSent();
    let ended = false;
    await once(
      pasted.on('end', () => (ended = true)),
      'data',
    );
    peer.x.close();
    await untilEqual(() => desktop.x.selectionOwner('CLIPBOARD'), 0);
    await untilEqual(() => count('watchedWindows'), 0);
    expect([ended, await count('transfersFromX')]).toEqual([false, 1]);
    pasted.destroy();
    await untilEqual(() => count('transfersFromX'), 0);
  });

  test('stalled pastes make room for a new one', async () => {
    const { offer } = await offered({ 'a/stalls': () => {}, 'a/works': ['a/works', 'fine'] }, 'a/stalls');
    const stalled = Array.from({ length: 128 }, () => paste(offer, 'a/stalls').catch(() => {}));
    await untilEqual(() => count('transfersFromX'), 128);
    expect(String(await paste(offer, 'a/works'))).toBe('fine');
    expect(await stalled[0]).toHaveLength(0);
  });
});

test('a sender that stalls, on either side, holds up only its own transfer, until a program leaves', async () => {
  const peer = await XPeer.connect(desktop);
  await peer.own({ 'a/stalls': () => {}, 'a/works': ['a/works', 'fine'] }, 'PRIMARY');
  const { copy, offerOf } = await connectDataClient(desktop, 'ext_data_control_manager_v1');
  const source = await copy({ 'a/stalls': () => {}, 'a/works': 'fine' });
  const offer = await offerOf('a/stalls', 'primary_selection');

  const fromX = paste(offer, 'a/stalls');
  const fromWayland = desktop.runX(['xclip', '-o', '-selection', 'clipboard', '-t', 'a/stalls']);
  await source.next('send');
  expect(String(await paste(offer, 'a/works'))).toBe('fine');
  expect(String(await xclipPaste('-t', 'a/works'))).toBe('fine');
  await fromWayland.stop();
  await untilEqual(() => count('transfersToX'), 0);
  peer.x.close();
  expect(await fromX).toHaveLength(0);
});
