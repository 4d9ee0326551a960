import fc from 'fast-check';
import { useDesktop } from '#test/harness/index';
import { connectDataClient, paste, typesOf } from '../selection/data-client';
import { XPeer } from '../selection/x-peer';
import { fuzzSeeds } from './seeds';

const desktop = useDesktop({ windowManager: 'none' });
const text = 'text/plain;charset=utf-8';
const names = ['STRING', 'UTF8_STRING', 'COMPOUND_TEXT', 'TEXT', 'text/plain;charset=UTF-16', 'a/b', 'ÿ/\n'];
const name = fc.constantFrom(...names, 'TARGETS', 'MULTIPLE', 'TIMESTAMP', 'DELETE', 'DATA');
const words = fc.array(fc.oneof(name, name, fc.constant(0), fc.nat(2 ** 32 - 1)), { maxLength: 12 });
const bytes = fc.uint8Array({ minLength: 1, maxLength: 41 }).map((array) => Buffer.from(array));
const type = fc.constantFrom(...names, 'ATOM', 'ATOM_PAIR', 'INTEGER');
const property = fc.tuple(type, fc.oneof(words, bytes));
/** A refusal, a whole property, or INCR with any size and its chunks. */
const answer = fc.oneof(
  fc.constant([null]),
  fc.tuple(property),
  fc
    .tuple(fc.oneof(words, bytes), fc.array(fc.tuple(type, bytes), { maxLength: 3 }))
    .map(([size, chunks]) => [['INCR', size], ...chunks, ['a/b', '']]),
);

// Each test also fails if the daemon logs an internal error or an X error, or keeps anything.
describe.each(fuzzSeeds('1-2'))('seed %i', (seed) => {
  test('every paste ends, whatever an X owner answers', async () => {
    const { device } = await connectDataClient(desktop, 'ext_data_control_manager_v1');
    const rounds = fc.array(answer, { minLength: 8, maxLength: 8 });
    for (const [targets, ...answers] of fc.sample(rounds, { seed, numRuns: 25 })) {
      const owner = await XPeer.connect(desktop);
      const play = async (request, [first, ...chunks]) => {
        await owner.answer(request, first);
        for (const chunk of chunks) await owner.sendChunk(request, chunk);
      };
      let asked = 0;
      owner.x.client.on('event', (event) => {
        if (event.name === 'SelectionRequest') void play(event, asked++ ? answers[asked % 7] : targets);
      });
      device.forget();
      await owner.x.call('SetSelectionOwner', owner.window, await owner.x.atom('CLIPBOARD'), 0);
      const { id: offer } = await device.next('selection', ({ id }) => id !== null);
      for (const mimeType of typesOf(offer)) await paste(offer, mimeType);
      owner.x.close();
    }

    await (await XPeer.connect(desktop)).own({ 'a/last': null, UTF8_STRING: ['UTF8_STRING', '€'] });
    const offer = await (await connectDataClient(desktop)).offerOf('a/last');
    expect(String(await paste(offer, text))).toBe('€');
  });

  test('every MULTIPLE is answered, whatever an X requestor lists', async () => {
    const copier = await connectDataClient(desktop);
    await copier.copy({ [text]: '€', 'a/b': 'data' });
    const requestor = await XPeer.connect(desktop);
    for (const list of fc.sample(property, { seed, numRuns: 150 })) {
      await requestor.x.setProperty(requestor.window, 'DATA', ...list);
      expect(['DATA', null]).toContain(await requestor.request('MULTIPLE'));
    }
    expect(String((await requestor.paste('a/b')).data)).toBe('data');
  });
});
