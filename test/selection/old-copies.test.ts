import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startDesktop, temporaryDirectory, untilEqual } from '#test/harness/index';
import { connectDataClient } from './data-client';
import { XPeer } from './x-peer';

const dayMs = 86_400_000;

// X's times are 32-bit milliseconds. They compare wrongly after 24.9 days, and wrap after 49.7.
test('a copy can be pasted and cleared however old it is, and across the wrap of X time', async () => {
  const file = join(temporaryDirectory(), 'clock');
  let ahead = 0;
  const setClock = () => {
    writeFileSync(`${file}.new`, `+${Math.round(ahead / 1000)}`);
    renameSync(`${file}.new`, file);
  };
  setClock();
  const serverEnv = {
    LD_PRELOAD: '/usr/$LIB/faketime/libfaketimeMT.so.1',
    FAKETIME_TIMESTAMP_FILE: file,
    FAKETIME_NO_CACHE: '1',
  };
  const desktop = await startDesktop({ windowManager: 'none', serverEnv, serverArgs: ['-s', '0'] });
  const peer = await XPeer.connect(desktop);
  /** In steps, since the server must see the time go round. */
  const pass = async (milliseconds) => {
    const before = await peer.now();
    for (let step = 0; step < 4; step++) {
      ahead += milliseconds / 4;
      setClock();
      await peer.now();
    }
    expect(((await peer.now()) - before) >>> 0).toBeGreaterThan(milliseconds - 1000);
  };
  const pasted = async () => String((await peer.paste('a/b', { time: await peer.now() }))?.data);
  const { copy } = await connectDataClient(desktop);

  await pass(2 ** 32 - (await peer.now()) - 60_000);
  const beforeCopy = (await peer.now()) - 1;
  await copy({ 'a/b': 'old' });
  await pass(120_000);
  expect(await peer.now()).toBeLessThan(beforeCopy);
  expect(await pasted()).toBe('old');
  expect(await peer.request('a/b', { time: beforeCopy })).toBeNull();

  await pass(26 * dayMs);
  expect(await pasted()).toBe('old');
  await copy({ 'a/b': 'new' });
  expect(await pasted()).toBe('new');
  await pass(26 * dayMs);
  await copy(null);
  await untilEqual(() => desktop.x.selectionOwner('CLIPBOARD'), 0);
});
