import fc from 'fast-check';
import { encodingOf, findRoute } from './text-types';
import { transcodingSink } from './transcoding-sink';

const bytesOf = (text) => Buffer.from(text, 'latin1');

async function convert(bytes, from, to, cuts = []) {
  const ends = [...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  const outputs = [];
  const sink = transcodingSink(from, to, {
    write: async (output) => void outputs.push(output),
    end: async () => {},
  });
  for (const [index, end] of ends.entries()) await sink.write(bytes.subarray(ends[index - 1] ?? 0, end));
  await sink.end();
  return Buffer.concat(outputs);
}

const cuts = fc.array(fc.nat(), { maxLength: 12 });
const seeded = { seed: 11, numRuns: 300 };

test.each([
  ['iso-8859-1', 'a\xe9\x80', 'aé\x80'],
  ['koi8-r', '\xc4\xc1 \xc4\xc1', 'да да'],
  ['shift_jis', '\x93\xfa\x96{ \x93\xfa\n\x96{', '日本 日\n本'],
  ['utf-16', '\xff\xfe=\xd8B\xde\xe9\x00', '🙂é'],
  ['utf-16', '\xfe\xff\xd8=\xdeB\x00\xe9', '🙂é'],
  ['iso-2022-jp', '\x1b$BF|K\\\x1b(B x', '日本 x'],
  ['utf-16be', '\x00a\x00b', 'ab'],
  ['compound-text', 'a\xe9\t\n\x1b-B\xb3\x1b-F\xe1\x1b-A\xe9', 'aé\t\nłαé'],
  ['compound-text', '\x1b$(BF|K\\ 8l\x1b(Bx', '日本 語x'],
  ['compound-text', '\x1b$)A\xd6\xd0a\x1b$(CGQ', '中a한'],
  ['compound-text', '\x1b)I\xb1\x1b(J\\', 'ｱ¥'],
  ['compound-text', '\xe9\x1b%G\xf0\x9f\x99\x82\xe2\x82\xac\x1b%@\xe9', 'é🙂€é'],
  ['compound-text', 'a\x1b%/1\x80\x89koi8-r\x02\xc4\xc1b', 'aдаb'],
  ['compound-text', '\x9b2]a\x9b]b', 'ab'],
])('%s %j is read however it is cut', async (encoding, bytes, text) => {
  const read = async (at) => String(await convert(bytesOf(bytes), encoding, 'utf-8', at));
  await fc.assert(
    fc.asyncProperty(cuts, async (at) => void expect(await read(at)).toBe(text)),
    seeded,
  );
});

test('any text survives Compound Text', async () => {
  const texts = fc.string({ unit: 'grapheme' });
  const survives = async (text, there, back) => {
    const compound = await convert(Buffer.from(text), 'utf-8', 'compound-text', there);
    expect(String(await convert(compound, 'compound-text', 'utf-8', back))).toBe(text);
  };
  await fc.assert(fc.asyncProperty(texts, cuts, cuts, survives), seeded);
});

test('any bytes give valid UTF-8', async () => {
  const encodings = fc.constantFrom('compound-text', 'utf-16', 'euc-jp');
  const bytes = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...bytesOf('\x1b\x1b%/G@$(-1'))));
  const valid = async (values, from, at) => {
    const output = await convert(Buffer.from(values), from, 'utf-8', at);
    expect(Buffer.from(String(output))).toEqual(output);
  };
  await fc.assert(fc.asyncProperty(bytes, encodings, cuts, valid), seeded);
});

test('a character that the charset lacks becomes one question mark', async () => {
  expect(await convert(Buffer.from('é🙂'), 'utf-8', 'iso-8859-1')).toEqual(bytesOf('é?'));
  expect(await convert(Buffer.from('é🙂'), 'utf-8', 'us-ascii')).toEqual(bytesOf('??'));
});

test.each([
  ['text/plain', 'utf-8'],
  ['Text/PLAIN ; CHARSET="UTF8"', 'utf-8'],
  ['text/plain;format=flowed;charset=KOI8-R', 'koi8-r'],
  ['text/plain;charset=klingon', null],
  ['text/plain;note="a;charset=koi8-r"', 'utf-8'],
  ['text/plain;;=;"', 'utf-8'],
  ['text/plainer', null],
  ['text/html;charset=utf-8', null],
])('the encoding of %s is %s', (type, encoding) => {
  expect(encodingOf(type)).toBe(encoding);
});

test('an offered MIME type is never converted, and other data is never taken for text', () => {
  expect(findRoute('text/plain', ['UTF8_STRING', 'text/plain'])).toEqual({
    type: 'text/plain',
    conversion: null,
  });
  expect(findRoute('UTF8_STRING', ['text/html', 'image/png'])).toBeNull();
});
