import { until, untilEqual, useDesktop } from '#test/harness/index';
import { startXProxy } from '#test/lab/x-proxy';
import { connectDataClient, fingerprint, noise } from './data-client';
import { XPeer } from './x-peer';

const desktop = useDesktop({ windowManager: 'none', daemon: false });
const changeProperty = 18;
const formatOffset = 16;
const large = noise(1 << 20);

/** X fails the daemon's `nth` write to the property `DATA`, as it would if it had no memory for it. */
async function peerWhoseWriteFails(nth: number) {
  const peer = await XPeer.connect(desktop);
  const destination = Buffer.from(Uint32Array.of(peer.window, await peer.x.atom('DATA')).buffer);
  let writes = 0;
  const spoilFormat = (bytes: Buffer) => {
    const request = bytes.indexOf(destination) - 4;
    if (bytes[request] === changeProperty && ++writes === nth) bytes[request + formatOffset] = 0;
  };
  await desktop.startDaemon({ env: { DISPLAY: await startXProxy(desktop.display, [], spoilFormat) } });
  const copier = await connectDataClient(desktop);
  await copier.copy({ 'a/small': 'x', 'a/large': large });
  return peer;
}

// ICCCM 2.5: an owner confirms a conversion only once it knows that the property was stored.
test.each(['TARGETS', 'TIMESTAMP', 'a/small', 'a/large'])(
  'a request for %s is refused if X does not store the answer, and the next is served',
  async (target) => {
    const peer = await peerWhoseWriteFails(1);
    expect(await peer.request(target)).toBeNull();
    expect((await peer.paste(target)).data.length).toBeGreaterThan(0);
  },
);

test('a chunk that X does not store ends the transfer without a last piece', async () => {
  const secondChunk = 3;
  const peer = await peerWhoseWriteFails(secondChunk);
  await peer.request('a/large');
  const take = async () => {
    const { data } = await until(() => peer.x.property(peer.window, 'DATA'));
    await peer.x.call('DeleteProperty', peer.window, await peer.x.atom('DATA'));
    return data;
  };
  await take();
  const first = await take();
  expect(fingerprint(first)).toBe(fingerprint(large.subarray(0, first.length)));
  await untilEqual(async () => (await desktop.daemon.census())['selection.transfersToX'], 0);
  expect(await peer.x.property(peer.window, 'DATA')).toBeNull();
});
