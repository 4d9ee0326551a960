import { decodeCompoundText } from './compound-text';

// The bytes are from each character set's own table.
test.each([
  ['ASCII and Latin-1', 'caf\xe9 1', 'café 1'],
  ['KS C 5601 on the left', '\x1b$(CGQ1[\x1b(B!', '한글!'],
  ['JIS X 0208 on the right', 'a\x1b$)B\xc6\xfc\xcb\xdc', 'a日本'],
  ['JIS X 0212', '\x1b$(D0!', '丂'],
  ['GB 2312', '\x1b$(AVPND', '中文'],
  ['half-width katakana', '\x1b)I\xb1', 'ｱ'],
  ['Greek', '\x1b-F\xe1\x1b-A\xe1', 'αá'],
  ['a UTF-8 segment', '\x1b%G\xf0\x9f\x98\x80\x1b%@x', '😀x'],
  ['a named encoding', '\x1b%/2\x80\x89big5-0\x02\xa4\xa4.', '中.'],
  ['a change of direction', '\x9b2]a\x9b]', 'a'],
  ['an unknown set', '\x1b(Zab', '\ufffd'],
  ['a cut-off escape', 'a\x1b$', 'a'],
  ['a cut-off segment', 'a\x1b%/2', 'a'],
])('%s', (_, bytes, text) => {
  expect(decodeCompoundText(Buffer.from(bytes, 'latin1')).text).toBe(text);
});
