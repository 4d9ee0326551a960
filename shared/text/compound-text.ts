// X's Compound Text: ISO 2022, where escape sequences choose the charsets of the low and the high bytes.
/* eslint-disable no-control-regex */
import { decodeWhole, encodingNamed, latin1, type Decoder } from './charsets';

/** Stands where a charset's name would. */
export const compoundText = 'compound-text';

const escape = '\x1b';
const beginUtf8 = `${escape}%G`;
const endUtf8 = `${escape}%@`;
const unknown = '\ufffd';

/** By the last byte of the sequence that chooses them. */
const upperHalves: Readonly<Record<string, string | undefined>> = {
  A: latin1,
  B: 'iso-8859-2',
  C: 'iso-8859-3',
  D: 'iso-8859-4',
  F: 'iso-8859-7',
  G: 'iso-8859-6',
  H: 'iso-8859-8',
  L: 'iso-8859-5',
  M: 'iso-8859-9',
  T: 'tis-620',
  V: 'iso-8859-10',
  Y: 'iso-8859-13',
  _: 'iso-8859-14',
  b: 'iso-8859-15',
};
const doubleByteSets: Readonly<Record<string, string | undefined>> = {
  A: 'gb2312',
  B: 'euc-jp',
  C: 'euc-kr',
};

/** A run of bytes from one half, as Latin-1 characters, in the set that `designation` chose. */
function decodeRun(run: string, designation: string): string {
  const final = designation.slice(-1);
  const high = Buffer.from(run, 'latin1').map((byte) => byte | 0x80) as Buffer;
  // EUC-JP reaches JIS X 0212 by a byte before each character.
  if (designation.includes('$') && final === 'D')
    return decodeWhole(Buffer.from(high.toString('latin1').replace(/../g, '\x8f$&'), 'latin1'), 'euc-jp');
  if (designation.includes('$') || designation.includes('-')) {
    const encoding = (designation.includes('$') ? doubleByteSets : upperHalves)[final];
    return encoding ? decodeWhole(high, encoding) : unknown;
  }
  // JIS X 0201 has katakana in one set, and in the other is ASCII but for two signs.
  if (final === 'I') return decodeWhole(high, 'shift_jis');
  if (final === 'J') return run.replaceAll('\\', '¥').replaceAll('~', '‾');
  return final === 'B' ? run : unknown;
}

/** A segment that names its charset as an X font does: `koi8-r`, `big5-0`, `microsoft-cp1251`. */
function decodeExtendedSegment(segment: string): string {
  const nameEnd = segment.indexOf('\x02');
  const charset = segment.slice(0, nameEnd).replace(/^microsoft-|-0$/i, '');
  const encoding = encodingNamed(charset);
  return encoding ? decodeWhole(Buffer.from(segment.slice(nameEnd + 1), 'latin1'), encoding) : unknown;
}

const token = new RegExp(
  [
    /\x1b%G(?<utf8Run>[^\x1b]*)(?<utf8End>\x1b%@|(?=\x1b[^%]|\x1b%[^@]))?/,
    /\x1b%\/[0-4](?<length>[\x80-\xff]{2})/,
    /(?<designation>\x1b(?!%\/)[\x20-\x2f]*[\x30-\x7e])/,
    /\x9b[\x20-\x3f]*[\x40-\x7e]/, // The writing direction, which Unicode text has no need of.
    /(?<low>[\x21-\x7e]+)|(?<high>[\xa0-\xff]+)|(?<plain>[^\x1b\x9b])/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'y',
);

/** Enough for any escape sequence. What is longer and still not understood never will be. */
const mostSequenceBytes = 16;

interface Decoded {
  readonly text: string;
  /** To put before the next piece: an unfinished character, after whatever restores the decoder's state. */
  readonly carry: Buffer;
}

/** The length without a last character that is cut short. */
function wholeUtf8Length(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const leadingOnes = Math.clz32(~(bytes[bytes.length - back] << 24));
    if (leadingOnes !== 1) return leadingOnes > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

export function compoundTextDecoder(): Decoder {
  let carry: Buffer = Buffer.alloc(0);
  return (bytes, last) => {
    const decoded = decodeCompoundText(Buffer.concat([carry, bytes]), last);
    carry = decoded.carry;
    return decoded.text;
  };
}

export function decodeCompoundText(bytes: Buffer, last = true): Decoded {
  const input = bytes.toString('latin1');
  const sets = { low: `${escape}(B`, high: `${escape}-A` };
  let text = '';
  const stopAt = (at: number, state = ''): Decoded => ({
    text,
    carry: Buffer.from(sets.low + sets.high + state + input.slice(at), 'latin1'),
  });

  for (let at = 0; at < input.length;) {
    token.lastIndex = at;
    const found: Partial<Record<string, string>> | undefined = token.exec(input)?.groups;
    let end = found ? token.lastIndex : at + 1;
    const run = found?.low ?? found?.high;
    if (!found) {
      if (input.length - at < mostSequenceBytes) return stopAt(at);
    } else if (found.utf8Run !== undefined) {
      const segment = Buffer.from(found.utf8Run, 'latin1');
      const goesOn = !last && found.utf8End === undefined && input.length - end < endUtf8.length;
      const length = goesOn ? wholeUtf8Length(segment) : segment.length;
      text += segment.toString('utf8', 0, length);
      if (goesOn) return stopAt(at + beginUtf8.length + length, beginUtf8);
    } else if (found.length) {
      const start = end;
      end += (found.length.charCodeAt(0) - 0x80) * 0x80 + found.length.charCodeAt(1) - 0x80;
      if (!last && end > input.length) return stopAt(at);
      text += decodeExtendedSegment(input.slice(start, end));
    } else if (found.designation) {
      if (found.designation.includes('(')) sets.low = found.designation;
      else if (/[)-]/.test(found.designation)) sets.high = found.designation;
    } else if (run) {
      const designation = found.low ? sets.low : sets.high;
      const isCutShort = !last && end === input.length && designation.includes('$') && run.length % 2 === 1;
      text += decodeRun(isCutShort ? run.slice(0, -1) : run, designation);
      if (isCutShort) return stopAt(end - 1);
    } else {
      text += found.plain ?? '';
    }
    at = end;
  }
  return stopAt(input.length);
}

/** Latin-1 as it is, and all else in the UTF-8 segments that Xlib has read since XFree86 4. */
export function encodeCompoundText(text: string): Buffer {
  const encoded = text
    .replace(/[\x1b\x80-\x9f]/g, '')
    .replace(/[^\0-\xff]+/g, (run) => beginUtf8 + Buffer.from(run).toString('latin1') + endUtf8);
  return Buffer.from(encoded, 'latin1');
}
