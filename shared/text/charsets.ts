/** A charset's name in lower case. */
export type Encoding = string;

export const utf8 = 'utf-8';
export const latin1 = 'iso-8859-1';
export const ascii = 'us-ascii';

const aliases = new Map([
  ['utf8', utf8],
  ['latin1', latin1],
  ['iso8859-1', latin1],
  ['ascii', ascii],
  ['ansi_x3.4-1968', ascii],
]);

/** Null for a charset that we can't read. */
export function encodingNamed(name: string): Encoding | null {
  const encoding = aliases.get(name.toLowerCase()) ?? name.toLowerCase();
  try {
    new TextDecoder(encoding);
    return encoding;
  } catch {
    return null;
  }
}

/** A piece of a longer text. */
export interface Decoded {
  readonly text: string;
  /** To put before the next piece: an unfinished character, after whatever restores the decoder's state. */
  readonly carry: Buffer;
}

const mostCarriedBytes = 1 << 20;

export function decodeWhole(bytes: Buffer, encoding: Encoding): string {
  // TextDecoder takes Latin-1 for Windows-1252.
  if (encoding === latin1 || encoding === utf8) return bytes.toString(encoding === utf8 ? 'utf8' : 'latin1');
  return new TextDecoder(encoding).decode(bytes);
}

/** The length without a last character that is cut short. */
export function wholeUtf8Length(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const leadingOnes = Math.clz32(~(bytes[bytes.length - back] << 24));
    if (leadingOnes !== 1) return leadingOnes > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

function wholeLength(bytes: Buffer, encoding: Encoding): number {
  if (encoding === utf8) return wholeUtf8Length(bytes);
  if (encoding === latin1) return bytes.length;
  // No legacy charset has a space or a control character inside a longer character.
  const length = bytes.lastIndexOf('\n') + 1 || bytes.findLastIndex((byte) => byte === 0x20) + 1;
  return bytes.length - length > mostCarriedBytes ? bytes.length : length;
}

function decodeUtf16(bytes: Buffer, encoding: Encoding, last: boolean): Decoded {
  const bigEndian = encoding === 'utf-16be' || (bytes[0] === 0xfe && bytes[1] === 0xff);
  let length = last ? bytes.length : bytes.length & ~1;
  if (length === 0) return { text: '', carry: bytes };
  const endsInHighSurrogate = (bytes[length - (bigEndian ? 2 : 1)] & 0xfc) === 0xd8;
  if (!last && endsInHighSurrogate) length -= 2;
  const byteOrderMark = Buffer.from(bigEndian ? [0xfe, 0xff] : [0xff, 0xfe]);
  return {
    text: decodeWhole(bytes.subarray(0, length), bigEndian ? 'utf-16be' : 'utf-16le'),
    carry: Buffer.concat([byteOrderMark, bytes.subarray(length)]),
  };
}

export function decodeCharset(bytes: Buffer, encoding: Encoding, last: boolean): Decoded {
  if (encoding.startsWith('utf-16')) return decodeUtf16(bytes, encoding, last);
  const length = last ? bytes.length : wholeLength(bytes, encoding);
  return { text: decodeWhole(bytes.subarray(0, length), encoding), carry: bytes.subarray(length) };
}
