import { WordReader, WordWriter } from '#shared/wire/words';
import { drawnCodec, frameCodec, presentedCodec, refreshedCodec } from './rendering-codecs';

const [scene, number] = [2 ** 32 + 1, 2 ** 32 + 2];
const time = { microseconds: 2 ** 45 + 1, refreshNanoseconds: 16_666_667, sequence: 2 ** 32 + 3, flags: 1 };

test.each([
  ['frame', frameCodec, [{ scene, number, mayTear: false, awaited: true, updates: [], layers: null }]],
  ['drawn', drawnCodec, [scene, number, true, [0x7fffffff]]],
  ['refreshed', refreshedCodec, [scene, number]],
  ['presented', presentedCodec, [scene, number, time]],
])('%s carries numbers beyond 32 bits', (_, codec, args) => {
  const words = new WordWriter();
  codec.write(words, ...args);
  expect(codec.read(Object.assign(new WordReader(words), { end: words.length }))).toEqual(args);
});
