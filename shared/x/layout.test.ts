import coreRequests from 'x11/lib/corereqs';
import {
  align,
  bool,
  card16,
  card32,
  card8,
  decoder,
  detail,
  fixed32,
  int16,
  list,
  pad,
  request,
  struct,
  text,
} from './layout';

test('a request is the bytes that the x11 package makes for it', () => {
  const internAtom = request(16, { onlyIfExists: detail, length: card16, _: pad(2), name: text('length') });
  expect(internAtom.pack({ onlyIfExists: 1, length: 5, name: 'hello' })).toEqual(
    coreRequests.InternAtom[0](true, 'hello'),
  );
});

test("an extension's request has both opcodes, and is padded", () => {
  const packet = request(7, { offset: int16, on: bool }).pack({ offset: -2, on: true }, 140);
  expect([...packet]).toEqual([140, 7, 2, 0, 0xfe, 0xff, 1, 0]);
});

test('a reply has lists whose lengths are earlier fields, and no padding in its values', () => {
  const item = struct({ length: card8, name: text('length'), _: align, value: fixed32 });
  const { unpack } = request(0, {}, { status: detail, count: card32, items: list(item, 'count') });
  const half = [0, 0, 0, 0x80];
  const reply = [
    1,
    9,
    0,
    0,
    0,
    0,
    0,
    0,
    2,
    0,
    0,
    0,
    1,
    97,
    0,
    0,
    3,
    0,
    0,
    0,
    ...half,
    3,
    98,
    99,
    100,
    255,
    255,
    255,
    255,
    ...half,
  ];
  expect(unpack(Buffer.from(reply))).toEqual({
    status: 9,
    count: 2,
    items: [
      { length: 1, name: 'a', value: 3.5 },
      { length: 3, name: 'bcd', value: -0.5 },
    ],
  });
});

test('a packet that is too short is an exception', () => {
  expect(() => decoder({ count: card8, items: list(card32, 'count') })(Buffer.from([2, 0, 0, 0, 0]))).toThrow(
    /out of range|bounds/,
  );
});
